"""The structure as any fluid sees it, and its map to a meshed fluid: shared nodes, node matching or projection."""
