"""The commands of a deck. `make docs` writes this file from their declarations."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from aster_lite import Concept

_Block: TypeAlias = Mapping[str, Any]

def _F(**keywords: Any) -> dict[str, Any]:
    """A group of keywords."""

def CO(name: str) -> Any:
    """A name for one of the results of a command, which becomes a global variable."""

def AFFE_CARA_ELEM(
    *,
    MODELE: Concept = ...,
    COQUE: _Block | Sequence[_Block] = ...,
    POUTRE: _Block | Sequence[_Block] = ...,
    BARRE: _Block | Sequence[_Block] = ...,
    DISCRET: _Block | Sequence[_Block] = ...,
    DISCRET_2D: _Block | Sequence[_Block] = ...,
    ORIENTATION: _Block | Sequence[_Block] = ...,
    MASSIF: _Block | Sequence[_Block] = ...,
    VERIF: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Give shells their thickness, beams and bars their section, and discrete elements their matrices and axes.

    MODELE: The model.
    COQUE: The section of shells.
    POUTRE: The section of beams. A later _F of the same SECTION changes the values that it names and keeps the others.
    BARRE: The section of bars. Several _F on a cell combine as for POUTRE.
    DISCRET: Springs, masses and dampers in space. A later matrix replaces an earlier one of its letter.
    DISCRET_2D: Springs, masses and dampers in the plane. A later matrix replaces an earlier one of its letter.
    ORIENTATION: Local axes. The last one given for a cell wins.
    MASSIF: The axes L, T and N of an orthotropic solid. Without it they are X, Y and Z.
    """

def AFFE_CHAR_CINE(
    *,
    MODELE: Concept = ...,
    MECA_IMPO: _Block | Sequence[_Block] = ...,
    THER_IMPO: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Impose values on components of nodes, as DDL_IMPO and TEMP_IMPO do.

    MODELE: The model.
    MECA_IMPO: Imposed displacements and rotations. The last value given to a component of a node wins.
    THER_IMPO: Imposed temperatures. The last value given to a node wins.
    """

def AFFE_CHAR_CINE_F(
    *,
    MODELE: Concept = ...,
    MECA_IMPO: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Impose values that are functions of place and time, as AFFE_CHAR_CINE imposes numbers.

    MODELE: The model.
    MECA_IMPO: Imposed displacements and rotations. The last value given to a component of a node wins.
    """

def AFFE_CHAR_MECA(
    *,
    MODELE: Concept = ...,
    DDL_IMPO: _Block | Sequence[_Block] = ...,
    FACE_IMPO: _Block | Sequence[_Block] = ...,
    LIAISON_OBLIQUE: _Block | Sequence[_Block] = ...,
    LIAISON_SOLIDE: _Block | Sequence[_Block] = ...,
    LIAISON_DDL: _Block | Sequence[_Block] = ...,
    LIAISON_GROUP: _Block | Sequence[_Block] = ...,
    LIAISON_UNIF: _Block | Sequence[_Block] = ...,
    LIAISON_MAIL: _Block | Sequence[_Block] = ...,
    LIAISON_ELEM: _Block | Sequence[_Block] = ...,
    LIAISON_RBE3: _Block | Sequence[_Block] = ...,
    LIAISON_COQUE: _Block | Sequence[_Block] = ...,
    FORCE_NODALE: _Block | Sequence[_Block] = ...,
    PRES_REP: _Block | Sequence[_Block] = ...,
    FORCE_FACE: _Block | Sequence[_Block] = ...,
    FORCE_CONTOUR: _Block | Sequence[_Block] = ...,
    FORCE_ARETE: _Block | Sequence[_Block] = ...,
    FORCE_INTERNE: _Block | Sequence[_Block] = ...,
    FORCE_POUTRE: _Block | Sequence[_Block] = ...,
    FORCE_COQUE: _Block | Sequence[_Block] = ...,
    VITE_FACE: _Block | Sequence[_Block] = ...,
    IMPE_FACE: _Block | Sequence[_Block] = ...,
    ONDE_FLUI: _Block | Sequence[_Block] = ...,
    VERI_NORM: Literal["OUI", "NON"] | str = ...,
    DOUBLE_LAGRANGE: Any = ...,
    PESANTEUR: _Block = ...,
    VECT_ASSE: Concept = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Support a structure, link its nodes and push on it.

    MODELE: The model.
    DDL_IMPO: Imposed displacements and rotations. The last value given to a component of a node wins.
    FACE_IMPO: Impose values on the nodes of faces. DNOR is along the mean of their normals at each node.
    LIAISON_OBLIQUE: Imposed displacements and rotations along turned axes.
    LIAISON_SOLIDE: Nodes that move as one rigid body.
    LIAISON_DDL: One relation, with a term for each node in the order written.
    LIAISON_GROUP: A relation between each node of side 1 and the nearest of side 2.
    LIAISON_UNIF: Each component takes one value at all these nodes.
    LIAISON_MAIL: Slave nodes (ESCL) follow the master cells (MAIT) that they lie in, whether or not the meshes match.
    LIAISON_ELEM: The node of a beam (2) takes the mean motion of a meshed section (1), at whose centroid it lies.
    LIAISON_RBE3: One node (MAIT) takes the rigid motion that best fits others (ESCL). It loads them without stiffening them.
    LIAISON_COQUE: A rigid arm between each node of side 1 and the nearest of side 2. All carry rotations.
    FORCE_NODALE: Forces and moments on each node, per radian in AXIS. The last value given to a component of a node wins.
    PRES_REP: A pressure, against the normal of each cell. In the plane, CISA_2D pulls from its first node to its second. The last value given to a component of a cell wins.
    FORCE_FACE: A force per unit area of a solid. The last value given to a component of a cell wins.
    FORCE_CONTOUR: A force per unit area of the boundary of a plane or axisymmetric solid. The last value given to a component of a cell wins.
    FORCE_ARETE: A force or a moment per unit length of an edge. The last value given to a component of a cell wins.
    FORCE_INTERNE: A force per unit volume. The last value given to a component of a cell wins.
    FORCE_POUTRE: A force per unit length, linear along each cell. N, VY and VZ are in its own axes. The last value given to a component of a cell wins.
    FORCE_COQUE: A force or a moment per unit area of a shell. F3 is along its normal, and PRES against it. The last value given to a component of a cell wins.
    VITE_FACE: A speed out of the fluid. In DYNA_VIBRA, give it PUIS_PULS=1 and PHAS_DEG=90, or else a FONC_MULT that is its rate of change. The last value given to a face wins.
    IMPE_FACE: An impedance, for the matrix IMPE_MECA. The last value given to a face wins.
    ONDE_FLUI: A plane wave that comes in. With the matrix ONDE_FLUI, waves also leave freely. In DYNA_VIBRA, give it PUIS_PULS=1 and PHAS_DEG=90, or else a FONC_MULT that is its rate of change. The last value given to a face wins.
    VERI_NORM: Refuse a pressure on cells whose normals point inwards, or disagree.
    PESANTEUR: The weight of the elements.
    VECT_ASSE: A field of nodal forces.
    """

def AFFE_CHAR_MECA_F(
    *,
    MODELE: Concept = ...,
    DDL_IMPO: _Block | Sequence[_Block] = ...,
    FACE_IMPO: _Block | Sequence[_Block] = ...,
    LIAISON_OBLIQUE: _Block | Sequence[_Block] = ...,
    LIAISON_SOLIDE: _Block | Sequence[_Block] = ...,
    LIAISON_DDL: _Block | Sequence[_Block] = ...,
    LIAISON_GROUP: _Block | Sequence[_Block] = ...,
    LIAISON_UNIF: _Block | Sequence[_Block] = ...,
    LIAISON_MAIL: _Block | Sequence[_Block] = ...,
    LIAISON_ELEM: _Block | Sequence[_Block] = ...,
    LIAISON_RBE3: _Block | Sequence[_Block] = ...,
    LIAISON_COQUE: _Block | Sequence[_Block] = ...,
    FORCE_NODALE: _Block | Sequence[_Block] = ...,
    PRES_REP: _Block | Sequence[_Block] = ...,
    FORCE_FACE: _Block | Sequence[_Block] = ...,
    FORCE_CONTOUR: _Block | Sequence[_Block] = ...,
    FORCE_ARETE: _Block | Sequence[_Block] = ...,
    FORCE_INTERNE: _Block | Sequence[_Block] = ...,
    FORCE_POUTRE: _Block | Sequence[_Block] = ...,
    FORCE_COQUE: _Block | Sequence[_Block] = ...,
    VITE_FACE: _Block | Sequence[_Block] = ...,
    VERI_NORM: Literal["OUI", "NON"] | str = ...,
    DOUBLE_LAGRANGE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Support and load a structure as AFFE_CHAR_MECA does, with functions of place and time for values.

    MODELE: The model.
    DDL_IMPO: Imposed displacements and rotations. The last value given to a component of a node wins.
    FACE_IMPO: Impose values on the nodes of faces. DNOR is along the mean of their normals at each node.
    LIAISON_OBLIQUE: Imposed displacements and rotations along turned axes.
    LIAISON_SOLIDE: Nodes that move as one rigid body.
    LIAISON_DDL: One relation, with a term for each node in the order written.
    LIAISON_GROUP: A relation between each node of side 1 and the nearest of side 2.
    LIAISON_UNIF: Each component takes one value at all these nodes.
    LIAISON_MAIL: Slave nodes (ESCL) follow the master cells (MAIT) that they lie in, whether or not the meshes match.
    LIAISON_ELEM: The node of a beam (2) takes the mean motion of a meshed section (1), at whose centroid it lies.
    LIAISON_RBE3: One node (MAIT) takes the rigid motion that best fits others (ESCL). It loads them without stiffening them.
    LIAISON_COQUE: A rigid arm between each node of side 1 and the nearest of side 2. All carry rotations.
    FORCE_NODALE: Forces and moments on each node, per radian in AXIS. The last value given to a component of a node wins.
    PRES_REP: A pressure, against the normal of each cell. In the plane, CISA_2D pulls from its first node to its second. The last value given to a component of a cell wins.
    FORCE_FACE: A force per unit area of a solid. The last value given to a component of a cell wins.
    FORCE_CONTOUR: A force per unit area of the boundary of a plane or axisymmetric solid. The last value given to a component of a cell wins.
    FORCE_ARETE: A force or a moment per unit length of an edge. The last value given to a component of a cell wins.
    FORCE_INTERNE: A force per unit volume. The last value given to a component of a cell wins.
    FORCE_POUTRE: A force per unit length, linear along each cell. N, VY and VZ are in its own axes. The last value given to a component of a cell wins.
    FORCE_COQUE: A force or a moment per unit area of a shell. F3 is along its normal, and PRES against it. The last value given to a component of a cell wins.
    VITE_FACE: A speed out of the fluid. In DYNA_VIBRA, give it PUIS_PULS=1 and PHAS_DEG=90, or else a FONC_MULT that is its rate of change. The last value given to a face wins.
    VERI_NORM: Refuse a pressure on cells whose normals point inwards, or disagree.
    """

def AFFE_CHAR_THER(
    *,
    MODELE: Concept = ...,
    TEMP_IMPO: _Block | Sequence[_Block] = ...,
    FLUX_REP: _Block | Sequence[_Block] = ...,
    ECHANGE: _Block | Sequence[_Block] = ...,
    SOURCE: _Block | Sequence[_Block] = ...,
    LIAISON_DDL: _Block | Sequence[_Block] = ...,
    LIAISON_GROUP: _Block | Sequence[_Block] = ...,
    LIAISON_UNIF: _Block | Sequence[_Block] = ...,
    LIAISON_MAIL: _Block | Sequence[_Block] = ...,
    DOUBLE_LAGRANGE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Set the boundary conditions of a conductor or of a fluid.

    MODELE: The model.
    TEMP_IMPO: Imposed temperatures, or the nodes where the pressure of a fluid is fixed.
    FLUX_REP: A flux through boundary cells. The last one given for a cell wins.
    ECHANGE: A flux COEF_H (TEMP_EXT - TEMP) through boundary cells.
    SOURCE: A source.
    LIAISON_DDL: One relation, with a term for each node in the order written.
    LIAISON_GROUP: A relation between each node of side 1 and the nearest of side 2.
    LIAISON_UNIF: Each component takes one value at all these nodes.
    LIAISON_MAIL: Slave nodes (ESCL) follow the master cells (MAIT) that they lie in, whether or not the meshes match.
    """

def AFFE_MATERIAU(
    *,
    MAILLAGE: Concept = ...,
    MODELE: Concept = ...,
    AFFE: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Put materials on the cells of a mesh.

    MAILLAGE: The mesh.
    MODELE: A model, which stands for its mesh.
    AFFE: A material for some cells. The last one wins.
    """

def AFFE_MODELE(
    *,
    MAILLAGE: Concept = ...,
    AFFE: _Block | Sequence[_Block] = ...,
    DISTRIBUTION: Any = ...,
    PARTITION: Any = ...,
    GRANDEUR_CARA: Any = ...,
    VERI_JACOBIEN: Any = ...,
    VERI_NORM_IFS: Any = ...,
    VERI_PLAN: Any = ...,
    VERIF: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Put elements on the cells of a mesh.

    MAILLAGE: The mesh.
    AFFE: An element for some cells. Cells that it does not fit keep theirs; otherwise the last one wins.
    """

def ASSEMBLAGE(
    *,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    CHARGE: Concept | Sequence[Concept] = ...,
    CHAR_CINE: Concept | Sequence[Concept] = ...,
    NUME_DDL: Any = ...,
    MATR_ASSE: _Block | Sequence[_Block] = ...,
    VECT_ASSE: _Block | Sequence[_Block] = ...,
    INST: float = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Number the unknowns of a model and assemble several matrices and vectors on them.

    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    CHARGE: The loads whose supports apply.
    CHAR_CINE: Further supports. Give the same to every matrix.
    NUME_DDL: A name for the numbering, or one to use.
    MATR_ASSE: A matrix to assemble.
    VECT_ASSE: A right-hand side to assemble, from the loads of the command and its own.
    INST: The instant, for loads that depend on it.
    """

def ASSE_MAILLAGE(
    *,
    MAILLAGE_1: Concept = ...,
    MAILLAGE_2: Concept = ...,
    OPERATION: Literal["SUPERPOSE", "COLLAGE"] | str = ...,
    COLLAGE: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make one mesh of two. Nodes and cells are renamed N1, N2... and M1, M2..., those of the first coming first.

    MAILLAGE_1: The first mesh.
    MAILLAGE_2: The second mesh. A group whose name is taken gets another.
    OPERATION: SUPERPOSE merges no node. COLLAGE merges those of a joint.
    COLLAGE: The joint, meshed alike on both sides.
    """

def ASSE_MATRICE(
    *,
    MATR_ELEM: Concept | Sequence[Concept] = ...,
    NUME_DDL: Concept = ...,
    CHAR_CINE: Concept | Sequence[Concept] = ...,
    SYME: Literal["OUI"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Assemble element matrices.

    MATR_ELEM: The element matrices.
    NUME_DDL: The numbering.
    CHAR_CINE: Further supports. Give the same to every matrix.
    SYME: Keep the symmetric part only.
    """

def ASSE_MATR_GENE(
    *,
    NUME_DDL_GENE: Concept = ...,
    OPTION: Literal["RIGI_GENE", "RIGI_GENE_C", "MASS_GENE", "AMOR_GENE"] | str = ...,
    METHODE: Literal["CLASSIQUE"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Assemble the matrices of linked substructures.

    NUME_DDL_GENE: The numbering of a MODELE_GENE.
    OPTION: Stiffness, real or complex, mass or damping.
    METHODE: Assemble the parts.
    """

def ASSE_VECTEUR(
    *,
    VECT_ELEM: Concept | Sequence[Concept] = ...,
    NUME_DDL: Concept = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Assemble element vectors.

    VECT_ELEM: The element vectors. They add up.
    NUME_DDL: The numbering.
    """

def ASSE_VECT_GENE(
    *,
    NUME_DDL_GENE: Concept = ...,
    CHAR_SOUS_STRUC: _Block | Sequence[_Block] = ...,
    METHODE: Literal["CLASSIQUE"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Assemble the forces on linked substructures.

    NUME_DDL_GENE: The numbering of a MODELE_GENE.
    CHAR_SOUS_STRUC: The force on one substructure, in its own axes.
    METHODE: Assemble the parts.
    """

def CALC_CHAMP(
    *,
    RESULTAT: Concept = ...,
    CONTRAINTE: Literal["SIGM_ELGA", "SIGM_ELNO", "SIGM_NOEU", "SIEF_ELGA", "SIEF_ELNO", "SIEF_NOEU", "EFGE_ELGA", "EFGE_ELNO", "EFGE_NOEU", "SIPO_ELNO", "SIPO_NOEU", "SIPM_ELNO"] | str | Sequence[Literal["SIGM_ELGA", "SIGM_ELNO", "SIGM_NOEU", "SIEF_ELGA", "SIEF_ELNO", "SIEF_NOEU", "EFGE_ELGA", "EFGE_ELNO", "EFGE_NOEU", "SIPO_ELNO", "SIPO_NOEU", "SIPM_ELNO"] | str] = ...,
    DEFORMATION: Literal["EPSI_ELGA", "EPSI_ELNO", "EPSI_NOEU", "DEGE_ELGA", "DEGE_ELNO", "DEGE_NOEU"] | str | Sequence[Literal["EPSI_ELGA", "EPSI_ELNO", "EPSI_NOEU", "DEGE_ELGA", "DEGE_ELNO", "DEGE_NOEU"] | str] = ...,
    CRITERES: Literal["SIEQ_ELGA", "SIEQ_ELNO", "SIEQ_NOEU", "EPEQ_ELGA", "EPEQ_ELNO", "EPEQ_NOEU"] | str | Sequence[Literal["SIEQ_ELGA", "SIEQ_ELNO", "SIEQ_NOEU", "EPEQ_ELGA", "EPEQ_ELNO", "EPEQ_NOEU"] | str] = ...,
    FORCE: Literal["FORC_NODA", "REAC_NODA"] | str | Sequence[Literal["FORC_NODA", "REAC_NODA"] | str] = ...,
    ENERGIE: Literal["EPOT_ELEM", "ECIN_ELEM"] | str | Sequence[Literal["EPOT_ELEM", "ECIN_ELEM"] | str] = ...,
    ACOUSTIQUE: Literal["PRME_ELNO"] | str | Sequence[Literal["PRME_ELNO"] | str] = ...,
    THERMIQUE: Literal["FLUX_ELGA", "FLUX_ELNO", "FLUX_NOEU"] | str | Sequence[Literal["FLUX_ELGA", "FLUX_ELNO", "FLUX_NOEU"] | str] = ...,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    TOUT: Literal["OUI"] | str = ...,
    GROUP_MA: str | Sequence[str] = ...,
    MAILLE: str | Sequence[str] = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    EXCIT: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Add derived fields to a result.

    RESULTAT: The result.
    CONTRAINTE: SIGM: stresses. EFGE: section forces. SIEF: either, from the strain alone. SIPO: stresses of beams. SIPM: their least and greatest axial stress.
    DEFORMATION: As tensor terms. EPSI: strains. DEGE: the stretch, curvature and shear of shells.
    CRITERES: Von Mises, Tresca and principal values, of stresses or of strains.
    FORCE: K u, or the reactions K u + M a - loads.
    ENERGIE: The strain or the kinetic energy of each cell.
    ACOUSTIQUE: The sound level in fluid elements, in dB.
    THERMIQUE: -LAMBDA grad TEMP.
    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    TOUT: The whole mesh.
    GROUP_MA: Groups of cells.
    MAILLE: Cells.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    EXCIT: The loads that reactions and beam forces count, in place of those of the result.
    reuse: The concept given as RESULTAT, to replace it.
    """

def CALC_CHAR_CINE(
    *,
    NUME_DDL: Concept = ...,
    CHAR_CINE: Concept | Sequence[Concept] = ...,
    INST: float = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Gather the values that kinematic loads impose, for RESOUDRE.

    NUME_DDL: The numbering.
    CHAR_CINE: The loads.
    INST: The instant, for loads that depend on it.
    """

def CALC_CHAR_SEISME(
    *,
    MATR_MASS: Concept = ...,
    DIRECTION: ArrayLike = ...,
    MONO_APPUI: Literal["OUI"] | str = ...,
    MODE_STAT: Concept = ...,
    GROUP_NO: str | Sequence[str] = ...,
    NOEUD: str | Sequence[str] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute -M d, the force of a unit acceleration of the supports. The response to it is relative to them.

    MATR_MASS: The mass.
    DIRECTION: How the supports move: three translations, then perhaps three rotations.
    MONO_APPUI: All the supports move together.
    MODE_STAT: The static shapes of the supports that move, from MODE_STATIQUE, if only some do.
    GROUP_NO: Groups of nodes.
    NOEUD: Nodes.
    """

def CALC_FONCTION(
    *,
    COMB: _Block | Sequence[_Block] = ...,
    COMB_C: _Block | Sequence[_Block] = ...,
    MULT: _Block | Sequence[_Block] = ...,
    ABS: _Block = ...,
    PUISSANCE: _Block = ...,
    ENVELOPPE: _Block = ...,
    MOYENNE: _Block = ...,
    EXTRACTION: _Block = ...,
    INTEGRE: _Block = ...,
    DERIVE: _Block = ...,
    INVERSE: _Block = ...,
    COMPOSE: _Block = ...,
    ASSE: _Block = ...,
    SPEC_OSCI: _Block = ...,
    FFT: _Block = ...,
    CORR_ACCE: _Block = ...,
    REGR_POLYNOMIALE: _Block = ...,
    LIST_PARA: Concept = ...,
    NOM_PARA: str = ...,
    NOM_RESU: str = ...,
    INTERPOL: Literal["LIN", "LOG"] | str | Sequence[Literal["LIN", "LOG"] | str] = ...,
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    NOM_PARA_FONC: str = ...,
    INTERPOL_FONC: Literal["LIN", "LOG"] | str | Sequence[Literal["LIN", "LOG"] | str] = ...,
    PROL_GAUCHE_FONC: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    PROL_DROITE_FONC: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute a function from tabulated ones.

    COMB: A linear combination, on the union of the abscissae.
    COMB_C: A linear combination with complex factors.
    MULT: A product.
    ABS: The absolute value at each point.
    PUISSANCE: A power.
    ENVELOPPE: The largest or the least of several functions, at each of their points.
    MOYENNE: The mean of several functions.
    EXTRACTION: A part of a complex function.
    INTEGRE: A primitive.
    DERIVE: The derivative.
    INVERSE: The inverse function.
    COMPOSE: FONC_RESU(FONC_PARA(x)), at the points of FONC_PARA.
    ASSE: Two functions end to end.
    SPEC_OSCI: The response spectrum of a record of acceleration: a nappe of AMOR and FREQ.
    FFT: The unscaled transform of an evenly sampled record, upper half included; or the record of a complex spectrum.
    CORR_ACCE: An accelerogram without the drift of its velocity.
    REGR_POLYNOMIALE: The least-squares polynomial through the points.
    LIST_PARA: The abscissae at which to tabulate the result.
    NOM_PARA: A new name for its parameter.
    NOM_RESU: The name of the function's value.
    INTERPOL: The scales of the abscissa and of the value, linear by default. One word applies to both.
    PROL_GAUCHE: The extension to the left. By default there is none.
    PROL_DROITE: The extension to the right.
    NOM_PARA_FONC: A new name for the parameter of the curves of a nappe.
    INTERPOL_FONC: For the curves of a nappe: the scales of the abscissa and of the value, linear by default. One word applies to both.
    PROL_GAUCHE_FONC: For the curves of a nappe: the extension to the left. By default there is none.
    PROL_DROITE_FONC: For the curves of a nappe: the extension to the right.
    """

def CALC_FONC_INTERP(
    *,
    FONCTION: Concept = ...,
    VALE_PARA: ArrayLike = ...,
    LIST_PARA: Concept = ...,
    NOM_PARA: str = ...,
    NOM_RESU: str = ...,
    INTERPOL: Literal["LIN", "LOG"] | str | Sequence[Literal["LIN", "LOG"] | str] = ...,
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    VALE_PARA_FONC: ArrayLike = ...,
    LIST_PARA_FONC: Concept = ...,
    NOM_PARA_FONC: str = ...,
    INTERPOL_FONC: Literal["LIN", "LOG"] | str | Sequence[Literal["LIN", "LOG"] | str] = ...,
    PROL_GAUCHE_FONC: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    PROL_DROITE_FONC: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Tabulate a function. The table's rules of interpolation are those given here, not the source's.

    FONCTION: The formula or the function.
    VALE_PARA: The abscissae.
    LIST_PARA: The values of the parameter, as a list.
    NOM_PARA: The name of the parameter, by default the function's.
    NOM_RESU: The name of the function's value.
    INTERPOL: The scales of the abscissa and of the value, linear by default. One word applies to both.
    PROL_GAUCHE: The extension to the left. By default there is none.
    PROL_DROITE: The extension to the right.
    VALE_PARA_FONC: For a function of two parameters: the abscissae of each curve.
    LIST_PARA_FONC: The values of the parameter, as a list.
    NOM_PARA_FONC: The parameter of those curves, by default the function's second.
    INTERPOL_FONC: For the curves of a nappe: the scales of the abscissa and of the value, linear by default. One word applies to both.
    PROL_GAUCHE_FONC: For the curves of a nappe: the extension to the left. By default there is none.
    PROL_DROITE_FONC: For the curves of a nappe: the extension to the right.
    """

def CALC_FORC_AJOU(
    *,
    MODELE_FLUIDE: Concept = ...,
    MODELE_INTERFACE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CHARGE: Concept = ...,
    POTENTIEL: Concept = ...,
    MODE_MECA: Concept = ...,
    MODELE_GENE: Concept = ...,
    NUME_DDL_GENE: Concept = ...,
    NUME_MODE_MECA: ArrayLike = ...,
    AVEC_MODE_STAT: Literal["OUI", "NON"] | str = ...,
    PROJECTION: Literal["NOEUD", "INTERPOLATION"] | str = ...,
    DIST_REFE: float = ...,
    NOEUD_DOUBLE: Literal["OUI", "NON"] | str = ...,
    DIRECTION: ArrayLike = ...,
    GROUP_NO: str | Sequence[str] = ...,
    NOEUD: str | Sequence[str] = ...,
    MONO_APPUI: Literal["OUI"] | str = ...,
    MODE_STAT: Concept = ...,
    FORMULATION: Literal["ASTER", "COMPLETE"] | str = ...,
    SOLVEUR: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute the force of the fluid on each mode when the supports take a unit acceleration.

    MODELE_FLUIDE: A thermal model of the fluid and of its wetted wall.
    MODELE_INTERFACE: A thermal model of the wall alone.
    CHAM_MATER: LAMBDA=1, and the density as RHO_CP, on the fluid and the wall.
    CHARGE: The load whose TEMP_IMPO gives the nodes where the pressure is zero.
    POTENTIEL: For damping and stiffness: the steady flow, from THER_LINEAIRE.
    MODE_MECA: The dry modes.
    MODELE_GENE: Linked substructures, whose shapes move the wall.
    NUME_DDL_GENE: The numbering of the shapes, with full storage.
    NUME_MODE_MECA: The NUME_MODE of the modes to wet. The others get zeros.
    AVEC_MODE_STAT: With 'NON', static shapes get zeros.
    PROJECTION: Where the fluid does not share the structure's nodes: copy from a coincident node, or interpolate.
    DIST_REFE: Nodes coincide within 1 % of this length.
    NOEUD_DOUBLE: Copy each node to two wall nodes: both sides of a thin wall.
    DIRECTION: The direction of the acceleration. It is normalised.
    GROUP_NO: Groups of nodes.
    NOEUD: Nodes.
    MONO_APPUI: All the supports move together.
    MODE_STAT: The static shapes of the supports that move, from MODE_STATIQUE, if only some do.
    FORMULATION: 'COMPLETE' adds what Code_Aster leaves out: flow along curved walls, and fluids in contact.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    """

def CALC_MATR_AJOU(
    *,
    OPTION: Literal["MASS_AJOU", "AMOR_AJOU", "RIGI_AJOU"] | str = ...,
    MODELE_FLUIDE: Concept = ...,
    MODELE_INTERFACE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CHARGE: Concept = ...,
    POTENTIEL: Concept = ...,
    MODE_MECA: Concept = ...,
    MODELE_GENE: Concept = ...,
    NUME_DDL_GENE: Concept = ...,
    NUME_MODE_MECA: ArrayLike = ...,
    AVEC_MODE_STAT: Literal["OUI", "NON"] | str = ...,
    PROJECTION: Literal["NOEUD", "INTERPOLATION"] | str = ...,
    DIST_REFE: float = ...,
    NOEUD_DOUBLE: Literal["OUI", "NON"] | str = ...,
    CHAM_NO: Concept | Sequence[Concept] = ...,
    SYME: Literal["OUI", "NON"] | str = ...,
    FORMULATION: Literal["ASTER", "COMPLETE"] | str = ...,
    PRES_ARRET: float = ...,
    INFO: int = ...,
    SOLVEUR: _Block = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute the mass, damping or stiffness that a perfect, incompressible fluid adds to some shapes.

    OPTION: The added mass, damping or stiffness.
    MODELE_FLUIDE: A thermal model of the fluid and of its wetted wall.
    MODELE_INTERFACE: A thermal model of the wall alone.
    CHAM_MATER: LAMBDA=1, and the density as RHO_CP, on the fluid and the wall.
    CHARGE: The load whose TEMP_IMPO gives the nodes where the pressure is zero.
    POTENTIEL: For damping and stiffness: the steady flow, from THER_LINEAIRE.
    MODE_MECA: The dry modes.
    MODELE_GENE: Linked substructures, whose shapes move the wall.
    NUME_DDL_GENE: The numbering of the shapes, with full storage.
    NUME_MODE_MECA: The NUME_MODE of the modes to wet. The others get zeros.
    AVEC_MODE_STAT: With 'NON', static shapes get zeros.
    PROJECTION: Where the fluid does not share the structure's nodes: copy from a coincident node, or interpolate.
    DIST_REFE: Nodes coincide within 1 % of this length.
    NOEUD_DOUBLE: Copy each node to two wall nodes: both sides of a thin wall.
    CHAM_NO: Displacement fields that move the wall, one for each row of the matrix.
    SYME: Mirror the lower triangle of the damping and of the stiffness, as Code_Aster does.
    FORMULATION: 'COMPLETE' adds what Code_Aster leaves out: flow along curved walls, and fluids in contact.
    PRES_ARRET: With 'COMPLETE', the stagnation pressure of the flow. The stiffness then has the steady pressure follow the wall.
    INFO: With 2, MESSAGE lists the terms.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    """

def CALC_MATR_ELEM(
    *,
    OPTION: Literal["RIGI_MECA", "MASS_MECA", "MASS_MECA_DIAG", "AMOR_MECA", "RIGI_MECA_HYST", "RIGI_GEOM", "RIGI_GEOM_COMPLETE", "IMPE_MECA", "ONDE_FLUI", "RIGI_THER"] | str = ...,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    CHARGE: Concept | Sequence[Concept] = ...,
    RIGI_MECA: Concept = ...,
    MASS_MECA: Concept = ...,
    CALC_ELEM_MODELE: Literal["OUI"] | str = ...,
    INST: Any = ...,
    INCR_INST: Any = ...,
    MODE_FOURIER: Any = ...,
    AMOR_FLUI: Any = ...,
    VNOR: Any = ...,
    SIEF_ELGA: Concept = ...,
    DEPL: Concept = ...,
    STRX_ELGA: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute the matrices of the elements of a model.

    OPTION: Stiffness, consistent or lumped mass, viscous damping, complex stiffness, geometric stiffness as Code_Aster has it or complete, the impedance of IMPE_FACE or ONDE_FLUI, or conductivity.
    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    CHARGE: The loads whose supports apply.
    RIGI_MECA: For damping: the stiffness of the same structure.
    MASS_MECA: For damping: its mass, consistent or lumped.
    CALC_ELEM_MODELE: Compute the elements of the model.
    SIEF_ELGA: For RIGI_GEOM: the stress, a field SIEF_ELGA that CREA_CHAMP extracts.
    DEPL: For RIGI_GEOM_COMPLETE: the static displacement, which CREA_CHAMP extracts.
    """

def CALC_MODES(
    *,
    MATR_RIGI: Concept = ...,
    MATR_MASS: Concept = ...,
    MATR_AMOR: Concept = ...,
    OPTION: Literal["PLUS_PETITE", "PLUS_GRANDE", "BANDE", "SEPARE", "AJUSTE", "CENTRE", "PROCHE", "TOUT"] | str = ...,
    CALC_FREQ: _Block = ...,
    STOP_BANDE_VIDE: Literal["OUI", "NON"] | str = ...,
    VERI_MODE: _Block = ...,
    NORM_MODE: _Block = ...,
    FILTRE_MODE: _Block = ...,
    IMPRESSION: _Block = ...,
    TYPE_RESU: Literal["DYNAMIQUE", "MODE_FLAMB"] | str = ...,
    MATR_RIGI_GEOM: Concept = ...,
    CALC_CHAR_CRIT: _Block = ...,
    SOLVEUR_MODAL: _Block = ...,
    SOLVEUR: _Block = ...,
    AMELIORATION: Any = ...,
    CHAM_MATER: Any = ...,
    CARA_ELEM: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute natural modes, real or damped, on physical or generalised matrices; or buckling modes.

    MATR_RIGI: The stiffness. Its supports apply.
    MATR_MASS: The mass.
    MATR_AMOR: The viscous damping. The modes are then complex.
    OPTION: The lowest or highest modes, those of a band (also SEPARE, AJUSTE), those around a centre, the nearest to each target, or all.
    CALC_FREQ: The frequencies that OPTION refers to.
    STOP_BANDE_VIDE: Whether finding no mode is an error.
    VERI_MODE: What the modes must pass.
    NORM_MODE: Another norm than a largest component of +1.
    FILTRE_MODE: Keep the modes whose share of mass reaches SEUIL in some direction.
    IMPRESSION: Print the share of mass of each mode.
    TYPE_RESU: Vibration, or buckling.
    MATR_RIGI_GEOM: For buckling: the geometric stiffness under the load.
    CALC_CHAR_CRIT: For buckling: the factors on the load that OPTION refers to. PLUS_PETITE takes the least, of either sign.
    SOLVEUR_MODAL: The eigenvalue solver. It is chosen from the problem, and MESSAGE says which one ran.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    """

def CALC_MODES_MOUILLES(
    *,
    MATR_RIGI: Concept = ...,
    MATR_MASS: Concept = ...,
    MODE_MECA: Concept = ...,
    CHAM_NO: Concept | Sequence[Concept] = ...,
    CORPS_RIGIDE: _Block = ...,
    MAILLAGE: Concept = ...,
    FLUIDE: _Block | Sequence[_Block] = ...,
    PRECONTRAINTE: Literal["OUI", "NON"] | str = ...,
    MATR_MASS_AJOU: Any = ...,
    MATR_AMOR_AJOU: Any = ...,
    MATR_RIGI_AJOU: Any = ...,
    NMAX_FREQ: int = ...,
    FREQ_MAX: float = ...,
    SEISME: _Block = ...,
    SEUIL: float = ...,
    SEUIL_ERREUR: float = ...,
    INFO: int = ...,
    SOLVEUR: _Block = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute wet modes, from the matrices or from dry modes. From fields or rigid motions, give the added mass.

    MATR_RIGI: The stiffness of the dry structure. Its supports apply.
    MATR_MASS: The mass of the dry structure.
    MODE_MECA: Dry modes to solve on, in place of the matrices. They truncate the problem.
    CHAM_NO: Displacement fields that move the wall, one for each row of the matrix.
    CORPS_RIGIDE: The rigid motions of MAILLAGE: translations, then rotations. Six in space, and three in a plane.
    MAILLAGE: The mesh of the body.
    FLUIDE: A fluid at rest. Meshed fluids that touch act as one; an unmeshed one acts on its own.
    PRECONTRAINTE: With PESA_Z or PRES: count the stiffness of the stresses under the weight and the pressure. By default 'OUI'.
    MATR_MASS_AJOU: A name for the added mass on the dry modes, or on the other shapes.
    MATR_AMOR_AJOU: A name for the damping that VITE adds on the dry modes.
    MATR_RIGI_AJOU: A name for the stiffness that VITE, or else PESA_Z and PRES, add on the dry modes or the rigid motions.
    NMAX_FREQ: How many of the lowest wet modes: by default 10, or all those of MODE_MECA.
    FREQ_MAX: The frequency, in Hz, up to which every wet mode is wanted.
    SEISME: The modes that an earthquake drives, as Ritz vectors. They are added to any lowest modes asked for.
    SEUIL: The truncation error of a frequency above which an alarm is raised.
    SEUIL_ERREUR: The estimated error that the meshes may leave in a frequency or an added mass without an alarm.
    INFO: With 2, MESSAGE lists the added mass.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    """

def CALC_STAB_ECOULEMENT(
    *,
    MATR_MASS: Concept = ...,
    MATR_RIGI: Concept = ...,
    MATR_AMOR: Concept = ...,
    MATR_MASS_AJOU: Concept = ...,
    MATR_AMOR_AJOU: Concept = ...,
    MATR_RIGI_AJOU: Concept = ...,
    VITE_REFE: float = ...,
    VITE_MAX: float = ...,
    EVOLUTION: Any = ...,
    PRECISION: float = ...,
    SEUIL_FREQ: float = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Find the speeds at which a flow makes a structure diverge or flutter.

    MATR_MASS: The generalised mass of the dry structure.
    MATR_RIGI: The generalised stiffness of the dry structure.
    MATR_AMOR: The generalised damping of the dry structure.
    MATR_MASS_AJOU: The added mass.
    MATR_AMOR_AJOU: The added damping at VITE_REFE. It grows as the speed.
    MATR_RIGI_AJOU: The added stiffness at VITE_REFE. It grows as the square of the speed.
    VITE_REFE: The speed at which the added matrices were computed.
    VITE_MAX: The largest speed to examine.
    EVOLUTION: A name for a table of each mode's frequency and damping by speed.
    PRECISION: The relative error of the added matrices. A gain of energy within it is not a flutter.
    SEUIL_FREQ: Wet modes below this frequency are rigid-body motions. By default a gap in the spectrum tells them.
    """

def CALC_STAB_FAISCEAU(
    *,
    MODE_MECA: Concept = ...,
    VITE: Concept = ...,
    DIRECTION: ArrayLike = ...,
    GROUP_MA: str | Sequence[str] = ...,
    CSTE_CONNORS: float = ...,
    AMOR_REDUIT: ArrayLike = ...,
    AMOR_FLUIDE: Literal["OUI", "NON"] | str = ...,
    STROUHAL: float = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Screen tubes in a cross flow for fluid-elastic instability, by Connors' criterion, and for vortex shedding.

    MODE_MECA: Wet modes of beams that a fluid wets from outside.
    VITE: The pitch velocity, between the tubes: a number, or a function of X, Y and Z.
    DIRECTION: The direction of the flow. Only its part across a tube counts.
    GROUP_MA: The tubes that the flow meets: by default, all that are wet outside.
    CSTE_CONNORS: Connors' constant K.
    AMOR_REDUIT: The damping ratio of each mode. The last one repeats.
    AMOR_FLUIDE: Add to each ratio the one that VISC_CINE gave that wet mode.
    STROUHAL: The Strouhal number, on the pitch velocity, for the ratios of vortex shedding.
    """

def CALC_TABLE(
    *,
    TABLE: Concept = ...,
    ACTION: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Filter, sort, trim, extend or combine tables.

    TABLE: The table.
    ACTION: A change. Each works on the outcome of the one before.
    reuse: The concept given as TABLE, to replace it.
    """

def CALC_VECT_ELEM(
    *,
    OPTION: Literal["CHAR_MECA", "CHAR_THER"] | str = ...,
    CHARGE: Concept | Sequence[Concept] = ...,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    INST: float = ...,
    MODE_FOURIER: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute the nodal forces of some loads, and the values that their supports impose.

    OPTION: Forces, or fluxes.
    CHARGE: The loads. Their forces add up.
    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    INST: The instant, for loads that depend on it.
    """

def COMB_MATR_ASSE(
    *,
    COMB_R: _Block | Sequence[_Block] = ...,
    COMB_C: _Block | Sequence[_Block] = ...,
    CALC_AMOR_GENE: _Block = ...,
    MATR_ASSE: Concept = ...,
    SANS_CMP: Literal["LAGR"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Form a linear combination of matrices on the same unknowns.

    COMB_R: A term of a real sum.
    COMB_C: A term of a complex sum.
    CALC_AMOR_GENE: Instead of a sum, the diagonal damping 2 ratio sqrt(stiffness mass).
    MATR_ASSE: The matrix that reuse replaces.
    SANS_CMP: Supports are never terms of a matrix here.
    reuse: The concept given as MATR_ASSE, to replace it.
    """

def COMB_SISM_MODAL(
    *,
    MODE_MECA: Concept = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    AMOR_REDUIT: ArrayLike = ...,
    AMOR_FLUIDE: Literal["OUI", "NON"] | str = ...,
    LIST_AMOR: Concept = ...,
    AMOR_GENE: Concept = ...,
    BALLOTTEMENT: _Block = ...,
    EXCIT: _Block | Sequence[_Block] = ...,
    MONO_APPUI: Literal["OUI"] | str = ...,
    MULTI_APPUI: Literal["CORRELE", "DECORRELE"] | str = ...,
    GROUP_APPUI: _Block | Sequence[_Block] = ...,
    COMB_MULT_APPUI: _Block | Sequence[_Block] = ...,
    DEPL_MULT_APPUI: _Block | Sequence[_Block] = ...,
    COMB_DEPL_APPUI: _Block | Sequence[_Block] = ...,
    CORR_FREQ: Literal["OUI", "NON"] | str = ...,
    MODE_CORR: Concept = ...,
    CORR_STAT: Literal["OUI", "NON"] | str = ...,
    FREQ_COUP: float = ...,
    COMB_MODE: _Block = ...,
    COMB_DIRECTION: _Block = ...,
    OPTION: Literal["DEPL", "VITE", "ACCE_ABSOLU", "PRES", "VAGUE", "REAC_NODA", "FORC_NODA", "SIEF_ELGA", "SIEF_ELNO", "SIGM_ELGA", "SIGM_ELNO", "SIGM_NOEU", "EPSI_ELNO", "EPSI_NOEU", "EFGE_ELNO", "EFGE_NOEU", "SIPO_ELNO"] | str | Sequence[Literal["DEPL", "VITE", "ACCE_ABSOLU", "PRES", "VAGUE", "REAC_NODA", "FORC_NODA", "SIEF_ELGA", "SIEF_ELNO", "SIGM_ELGA", "SIGM_ELNO", "SIGM_NOEU", "EPSI_ELNO", "EPSI_NOEU", "EFGE_ELNO", "EFGE_NOEU", "SIPO_ELNO"] | str] = ...,
    RESULTANTE: _Block | Sequence[_Block] = ...,
    MASS_INER: Concept = ...,
    IMPRESSION: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Estimate the peak response to an earthquake from response spectra: a step for each direction, then for all.

    MODE_MECA: The modes, dry or wet.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    AMOR_REDUIT: The damping ratios of the modes. The last one repeats.
    AMOR_FLUIDE: Add to each ratio the one that VISC_CINE gave that wet mode.
    LIST_AMOR: The damping ratios of the modes, as a list.
    AMOR_GENE: A damping matrix on these modes, of which the diagonal counts.
    BALLOTTEMENT: For wet modes that slosh. The impulsive and convective loads and the highest wave are printed in any case.
    EXCIT: The earthquake. Each global axis is a direction of its own.
    MONO_APPUI: All the supports move as one. This is the default.
    MULTI_APPUI: Each EXCIT names the nodes that it shakes. Say whether they move together or not.
    GROUP_APPUI: With 'DECORRELE': nodes that do move together.
    COMB_MULT_APPUI: With 'CORRELE': how some supports add up in each mode. The others add by size.
    DEPL_MULT_APPUI: A case of displacements of supports. Without COMB_DEPL_APPUI they join the peaks, and the last value wins.
    COMB_DEPL_APPUI: Keep some cases apart from the peaks, in a step of their own: NUME_ORDRE 200, 201... One more step holds the root of the squares of those.
    CORR_FREQ: Use damped frequencies.
    MODE_CORR: Pseudo-modes, for the static correction. Those of wet modes are computed again.
    CORR_STAT: Compute the static correction here, in place of giving MODE_CORR.
    FREQ_COUP: Where the correction reads the spectrum; by default at the last mode.
    COMB_MODE: How modes combine. CQC suits close modes, and GUPTA also those that follow the ground.
    COMB_DIRECTION: How directions combine, in a last step of the result.
    OPTION: The fields. Those that the modes lack are computed.
    RESULTANTE: Peak forces and moments, by direction: the base shear and the overturning moment. On wet modes, the columns with FOND add the pressure on a floor that has no elements.
    MASS_INER: The mass, for modes that do not know it.
    """

def CREA_CHAMP(
    *,
    OPERATION: Literal["AFFE", "EXTR", "ASSE", "COMB", "C2R", "R2C", "NORMALE"] | str = ...,
    TYPE_CHAM: Literal["NOEU_DEPL_R", "NOEU_DEPL_C", "NOEU_TEMP_R", "NOEU_TEMP_C", "NOEU_PRES_R", "NOEU_PRES_C", "NOEU_FLUX_R", "NOEU_FLUX_C", "ELGA_FLUX_R", "ELGA_FLUX_C", "ELNO_FLUX_R", "ELNO_FLUX_C", "ELEM_FLUX_R", "ELEM_FLUX_C", "NOEU_GEOM_R", "NOEU_GEOM_C", "NOEU_NEUT_R", "NOEU_NEUT_C", "NOEU_SIEF_R", "NOEU_SIEF_C", "ELGA_SIEF_R", "ELGA_SIEF_C", "ELNO_SIEF_R", "ELNO_SIEF_C", "ELEM_SIEF_R", "ELEM_SIEF_C", "NOEU_EPSI_R", "NOEU_EPSI_C", "ELGA_EPSI_R", "ELGA_EPSI_C", "ELNO_EPSI_R", "ELNO_EPSI_C", "ELEM_EPSI_R", "ELEM_EPSI_C", "NOEU_ENER_R", "NOEU_ENER_C", "ELGA_ENER_R", "ELGA_ENER_C", "ELNO_ENER_R", "ELNO_ENER_C", "ELEM_ENER_R", "ELEM_ENER_C"] | str = ...,
    MAILLAGE: Concept = ...,
    MODELE: Concept = ...,
    AFFE: _Block | Sequence[_Block] = ...,
    NUME_DDL: Concept = ...,
    CHAM_NO: Concept = ...,
    PROL_ZERO: Literal["OUI", "NON"] | str = ...,
    RESULTAT: Concept = ...,
    NOM_CHAM: str = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    INTERPOL: Literal["NON"] | str = ...,
    ASSE: _Block | Sequence[_Block] = ...,
    COMB: _Block | Sequence[_Block] = ...,
    CHAM_GD: Concept = ...,
    PARTIE: Literal["REEL", "IMAG", "MODULE", "PHASE"] | str = ...,
    GROUP_MA: str | Sequence[str] = ...,
    MAILLE: str | Sequence[str] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make a field from values or from other fields, or take one out of a result.

    OPERATION: Assign values; extract a field; piece fields together, or add them; go from complex to real, or back; or take the mean normals of GROUP_MA.
    TYPE_CHAM: Where the field lies, its quantity, and whether it is real or complex.
    MAILLAGE: The mesh.
    MODELE: A model, which stands for its mesh.
    AFFE: Values at some nodes. The last one given to a component of a node wins.
    NUME_DDL: Give the field the unknowns of this numbering.
    CHAM_NO: Give the new field the unknowns of this one.
    PROL_ZERO: Unknowns without a value are meant to be zero.
    RESULTAT: For EXTR: the result.
    NOM_CHAM: The field of RESULTAT, or GEOMETRIE for the coordinates of MAILLAGE.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    INTERPOL: Take a stored step.
    ASSE: A piece of a field. The last value given to a component of a node wins.
    COMB: A term of a sum of fields on the same unknowns.
    CHAM_GD: For C2R and R2C: the field.
    PARTIE: For C2R: the part to keep. The phase is in degrees.
    GROUP_MA: Groups of cells.
    MAILLE: Cells.
    """

def CREA_MAILLAGE(
    *,
    MAILLAGE: Concept = ...,
    CREA_POI1: _Block | Sequence[_Block] = ...,
    CREA_MAILLE: _Block | Sequence[_Block] = ...,
    CREA_GROUP_MA: _Block | Sequence[_Block] = ...,
    LINE_QUAD: _Block = ...,
    QUAD_LINE: _Block = ...,
    MODI_MAILLE: _Block | Sequence[_Block] = ...,
    RESTREINT: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make a new mesh from another: add cells, change their order, cut them, or keep a part.

    MAILLAGE: The mesh to start from. It is left as it is.
    CREA_POI1: Put a point cell on nodes, for masses and springs. A node gets one, however often it is named.
    CREA_MAILLE: Copy cells on the same nodes, to carry a second element.
    CREA_GROUP_MA: Copy cells on the same nodes, to carry a second element.
    LINE_QUAD: Make cells quadratic, with straight edges. The new nodes join no node group.
    QUAD_LINE: Make cells linear.
    MODI_MAILLE: Change the type of cells. Those of other types stay as they are.
    RESTREINT: Keep a part of the mesh, with the groups named here.
    """

def CREA_RESU(
    *,
    OPERATION: Literal["AFFE", "ASSE"] | str = ...,
    TYPE_RESU: Literal["EVOL_ELAS", "EVOL_THER", "DYNA_TRANS", "DYNA_HARMO", "MULT_ELAS", "MODE_MECA"] | str = ...,
    NOM_CHAM: str = ...,
    AFFE: _Block | Sequence[_Block] = ...,
    ASSE: _Block | Sequence[_Block] = ...,
    MATR_RIGI: Concept = ...,
    MATR_MASS: Concept = ...,
    RESULTAT: Concept = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Make a result from fields, or extend one. It knows no load, so its reactions count none.

    OPERATION: Store fields, or chain thermal results.
    TYPE_RESU: The type of the result.
    NOM_CHAM: The name under which AFFE stores its fields, such as DEPL.
    AFFE: A field, and its step. A step that is met again keeps its other fields.
    ASSE: A thermal result. At an instant that two share, the later one wins.
    MATR_RIGI: The stiffness, whose unknowns the motion takes.
    MATR_MASS: The mass, which gives modes their modal masses and participation.
    RESULTAT: A result of this command, to extend.
    reuse: The concept given as RESULTAT, to replace it.
    """

def CREA_TABLE(
    *,
    LISTE: _Block | Sequence[_Block] = ...,
    RESU: _Block = ...,
    TYPE_TABLE: Literal["TABLE"] | str = ...,
    FONCTION: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make a table from lists of values, from a field or from a function.

    LISTE: A column.
    RESU: A field, with a row for each node, or for each point of each cell and each sub-point of a shell.
    TYPE_TABLE: A plain table.
    FONCTION: The points of a function. A complex one has two columns of values, which end in _R and _I.
    """

def DEBUT(
    *,
    IGNORE_ALARM: str | Sequence[str] = ...,
    BASE: Any = ...,
    CATALOGUE: Any = ...,
    CODE: Any = ...,
    DEBUG: Any = ...,
    ERREUR: Any = ...,
    FORMAT_HDF: Any = ...,
    IMPR_MACRO: Any = ...,
    LANG: Any = ...,
    MEMOIRE: Any = ...,
    MESURE_TEMPS: Any = ...,
    PAR_LOT: Any = ...,
    RESERVE_CPU: Any = ...,
    RESERVE_MEMOIRE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Start a study. A deck may leave it out.

    IGNORE_ALARM: Identifiers of alarms to list at the end without printing them.
    """

def DEFI_BASE_MODALE(
    *,
    CLASSIQUE: _Block = ...,
    RITZ: _Block | Sequence[_Block] = ...,
    INTERF_DYNA: Concept = ...,
    NUME_REF: Concept = ...,
    ORTHO: Literal["OUI", "NON"] | str = ...,
    MATRICE: Concept = ...,
    SOLVEUR: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Gather the shapes that stand for a structure or a substructure.

    CLASSIQUE: Natural modes, followed by the static shapes of the interfaces.
    RITZ: A basis of any shapes, one set after the other.
    INTERF_DYNA: With RITZ: the interfaces.
    NUME_REF: With RITZ: a numbering of the same unknowns.
    ORTHO: With RITZ: make the shapes orthonormal for MATRICE.
    MATRICE: With ORTHO: the matrix for which the shapes are orthonormal.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    """

def DEFI_COMPOSITE(
    *,
    COUCHE: _Block | Sequence[_Block] = ...,
    IMPRESSION: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Stack plies into the material of a laminated shell, for DKT or DST.

    COUCHE: A ply. They go from the bottom up: the normal of a cell points from the first to the last.
    IMPRESSION: MESSAGE always gives the rigidities.
    """

def DEFI_CONSTANTE(
    *,
    VALE: float = ...,
    NOM_RESU: str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Define a function that has one value, whatever its parameters.

    VALE: The value.
    NOM_RESU: The name of the function's value.
    """

def DEFI_FICHIER(
    *,
    ACTION: Literal["ASSOCIER", "LIBERER", "RESERVER"] | str = ...,
    UNITE: int = ...,
    FICHIER: str = ...,
    ACCES: Literal["NEW", "APPEND", "OLD"] | str = ...,
    TYPE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Name the file of a unit from within the deck.

    ACTION: Put a file on the unit, or end that file.
    UNITE: The unit.
    FICHIER: A path inside the study's folder. It is read there, and written in the output folder.
    ACCES: With 'APPEND', text is added to what the file holds.
    """

def DEFI_FONCTION(
    *,
    NOM_PARA: str = ...,
    NOM_RESU: str = ...,
    VALE: ArrayLike = ...,
    VALE_C: ArrayLike = ...,
    ABSCISSE: ArrayLike = ...,
    ORDONNEE: ArrayLike = ...,
    VALE_PARA: Concept = ...,
    VALE_FONC: Concept = ...,
    INTERPOL: Literal["LIN", "LOG"] | str | Sequence[Literal["LIN", "LOG"] | str] = ...,
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    VERIF: Literal["CROISSANT", "NON"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Define a function of one parameter by its points.

    NOM_PARA: The parameter, such as INST, FREQ or X.
    NOM_RESU: The name of the function's value.
    VALE: The points: x1, y1, x2, y2...
    VALE_C: The points of a complex function: x1, real part, imaginary part, x2...
    ABSCISSE: The abscissae, whose values are in ORDONNEE.
    ORDONNEE: The values at ABSCISSE.
    VALE_PARA: The abscissae as a list, whose values are in VALE_FONC.
    VALE_FONC: The list of the values at VALE_PARA.
    INTERPOL: The scales of the abscissa and of the value, linear by default. One word applies to both.
    PROL_GAUCHE: The extension to the left. By default there is none.
    PROL_DROITE: The extension to the right.
    VERIF: With 'NON', the points may come in any order.
    """

def DEFI_GROUP(
    *,
    MAILLAGE: Concept = ...,
    DETR_GROUP_MA: _Block | Sequence[_Block] = ...,
    DETR_GROUP_NO: _Block | Sequence[_Block] = ...,
    CREA_GROUP_MA: _Block | Sequence[_Block] = ...,
    CREA_GROUP_NO: _Block | Sequence[_Block] = ...,
    ALARME: Literal["OUI", "NON"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Add groups to a mesh, or remove some. Each definition sees the groups before it, cell groups first.

    MAILLAGE: The mesh, which is changed.
    DETR_GROUP_MA: Groups to remove first.
    DETR_GROUP_NO: Groups to remove first.
    CREA_GROUP_MA: A new group of cells.
    CREA_GROUP_NO: A new group of nodes, or several.
    ALARME: Whether an empty group, which is not created, raises an alarm.
    reuse: The concept given as MAILLAGE, to replace it.
    """

def DEFI_INTERF_DYNA(
    *,
    NUME_DDL: Concept = ...,
    INTERFACE: _Block | Sequence[_Block] = ...,
    FREQ: float = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Name the nodes by which a substructure can be linked to others.

    NUME_DDL: The numbering of the part.
    INTERFACE: An interface. Several _F of one name add up.
    FREQ: The frequency of CB_HARMO, in Hz.
    """

def DEFI_LIST_ENTI(
    *,
    OPERATION: Literal["DEFI"] | str = ...,
    VALE: ArrayLike = ...,
    DEBUT: int = ...,
    INTERVALLE: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make a list of integers: the numbers of some steps, say.

    OPERATION: Define the list.
    VALE: The values.
    DEBUT: The first value, from which each INTERVALLE goes on.
    INTERVALLE: The values that follow, evenly spaced.
    """

def DEFI_LIST_FREQ(
    *,
    VALE: ArrayLike = ...,
    DEBUT: float = ...,
    INTERVALLE: _Block | Sequence[_Block] = ...,
    RAFFINEMENT: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make a sorted list of frequencies that is finer round resonances.

    VALE: The values.
    DEBUT: The first value, from which each INTERVALLE goes on.
    INTERVALLE: The values that follow, evenly spaced.
    RAFFINEMENT: More frequencies round some resonances.
    """

def DEFI_LIST_REEL(
    *,
    VALE: ArrayLike = ...,
    DEBUT: float = ...,
    INTERVALLE: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make a list of real numbers: instants or frequencies, say.

    VALE: The values.
    DEBUT: The first value, from which each INTERVALLE goes on.
    INTERVALLE: The values that follow, evenly spaced.
    """

def DEFI_MATERIAU(
    *,
    ELAS: _Block = ...,
    ELAS_ORTH: _Block = ...,
    ELAS_ISTR: _Block = ...,
    ELAS_COQUE: _Block = ...,
    THER: _Block = ...,
    FLUIDE: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Define a material.

    ELAS: An isotropic elastic solid.
    ELAS_ORTH: An orthotropic solid, shell or ply. L runs along the fibres, T across them, and N is the normal of a shell.
    ELAS_ISTR: A solid that is isotropic in the plane LT, and not along N.
    ELAS_COQUE: A plate of DKT or DST, by its rigidities per unit length. Its mass is RHO times the EPAIS of its section.
    THER: A conductor. For a fluid, give LAMBDA=1 and its density as RHO_CP.
    FLUIDE: The fluid of 3D_FLUIDE elements and their kin, and of their walls, faces and free surface.
    """

def DEFI_MODELE_GENE(
    *,
    SOUS_STRUC: _Block | Sequence[_Block] = ...,
    LIAISON: _Block | Sequence[_Block] = ...,
    VERIF: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Place substructures and link them. They need no link if only a fluid couples them.

    SOUS_STRUC: A part, turned and then shifted. One part may serve many times.
    LIAISON: Two interfaces that move together.
    VERIF: How well linked nodes must meet.
    """

def DEFI_NAPPE(
    *,
    NOM_PARA: str = ...,
    NOM_RESU: str = ...,
    PARA: ArrayLike = ...,
    FONCTION: Concept | Sequence[Concept] = ...,
    DEFI_FONCTION: _Block | Sequence[_Block] = ...,
    NOM_PARA_FONC: str = ...,
    INTERPOL: Literal["LIN", "LOG"] | str | Sequence[Literal["LIN", "LOG"] | str] = ...,
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    VERIF: Literal["CROISSANT", "NON"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Define a function of two parameters by a family of curves: a response spectrum, say.

    NOM_PARA: The parameter that tells the curves apart, such as AMOR.
    NOM_RESU: The name of the function's value.
    PARA: The value of the parameter for each curve.
    FONCTION: The curves.
    DEFI_FONCTION: The definition of each function, in place of FONCTION.
    NOM_PARA_FONC: The parameter of the curves, such as FREQ.
    INTERPOL: The scales of the abscissa and of the value, linear by default. One word applies to both.
    PROL_GAUCHE: The extension to the left. By default there is none.
    PROL_DROITE: The extension to the right.
    VERIF: Refuse a PARA that does not increase, instead of sorting it.
    """

def DEFI_SQUELETTE(
    *,
    MODELE_GENE: Concept = ...,
    SOUS_STRUC: _Block | Sequence[_Block] = ...,
    SQUELETTE: Concept = ...,
    TOUT: Literal["OUI"] | str = ...,
    NOM_GROUP_MA: _Block | Sequence[_Block] = ...,
    EXCLUSIF: Literal["OUI", "NON"] | str = ...,
    RECO_GLOBAL: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make a mesh of the placed substructures, to carry the results of the whole. Its nodes are NO1, NO2...

    MODELE_GENE: The linked substructures.
    SOUS_STRUC: The cells to show of one substructure.
    SQUELETTE: A skeleton to start from.
    TOUT: Without SOUS_STRUC: all the cells of every substructure.
    NOM_GROUP_MA: A group of the skeleton; those of one name add up. Each substructure also gives one, under its own name.
    EXCLUSIF: Keep only the groups of NOM_GROUP_MA.
    RECO_GLOBAL: Join the cells across every link.
    """

def DETRUIRE(
    *,
    NOM: Concept | Sequence[Concept] = ...,
    CONCEPT: _Block | Sequence[_Block] = ...,
    ALARME: Any = ...,
    OBJET: Any = ...,
    CLASSE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Forget concepts, so that their memory is freed. What was built from them stays valid.

    NOM: The concepts.
    CONCEPT: The concepts to destroy, as decks before version 15 name them.
    """

def DYNA_LINE(
    *,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    CHARGE: Concept | Sequence[Concept] = ...,
    TYPE_CALCUL: Literal["HARM", "TRAN"] | str = ...,
    BASE_CALCUL: Literal["PHYS", "GENE"] | str = ...,
    EXCIT: _Block | Sequence[_Block] = ...,
    AMORTISSEMENT: _Block = ...,
    BANDE_ANALYSE: ArrayLike = ...,
    PCENT_COUP: float = ...,
    ENRI_STAT: Literal["OUI", "NON"] | str = ...,
    ORTHO: Literal["OUI", "NON"] | str = ...,
    FREQ_COUP_STAT: float = ...,
    FLUIDE: _Block | Sequence[_Block] = ...,
    IFS: Literal["OUI", "NON"] | str = ...,
    GROUP_MA_FLUIDE: str | Sequence[str] = ...,
    GROUP_MA_INTERF: str | Sequence[str] = ...,
    MODELISATION_FLU: Literal["3D", "PLAN", "AXIS"] | str = ...,
    RHO_FLUIDE: _Block | Sequence[_Block] = ...,
    PRESSION_FLU_IMPO: _Block | Sequence[_Block] = ...,
    FORC_AJOU: Literal["OUI", "NON"] | str = ...,
    BASE_RESU: Any = ...,
    RESU_GENE: Any = ...,
    FREQ: ArrayLike = ...,
    LIST_FREQ: Concept = ...,
    SCHEMA_TEMPS: _Block = ...,
    INCREMENT: _Block = ...,
    ARCHIVAGE: _Block = ...,
    ETAT_INIT: _Block = ...,
    SOLVEUR: Any = ...,
    ISS: Literal["NON"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute a linear response from the model in one step: assemble, project on modes, solve and restore.

    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    CHARGE: The supports and links.
    TYPE_CALCUL: Harmonic or transient.
    BASE_CALCUL: On the whole model, or on its modes.
    EXCIT: A load or an earthquake, and its factor.
    AMORTISSEMENT: Without it there is no damping.
    BANDE_ANALYSE: The band of the modes, in Hz, or its upper bound. By default up to twice the cut-off of the EXCIT.
    PCENT_COUP: The share of a record's energy below its cut-off, in per cent.
    ENRI_STAT: Add to the modes what they lack of the static response to each EXCIT. With a fluid, only to a MONO one.
    ORTHO: The added shapes are always orthogonal.
    FREQ_COUP_STAT: Leave out the added shapes that lie above this frequency.
    FLUIDE: A fluid at rest. Meshed fluids that touch act as one; an unmeshed one acts on its own.
    IFS: Describe a meshed fluid in Code_Aster's way, with the keywords below.
    GROUP_MA_FLUIDE: The cells of the fluid.
    GROUP_MA_INTERF: The cells of the wetted wall, which is found from the meshes.
    MODELISATION_FLU: The kind of fluid model, which is the structure's.
    RHO_FLUIDE: A density. With several, each names its cells.
    PRESSION_FLU_IMPO: Where the pressure is zero.
    FORC_AJOU: An earthquake always shakes the fluid too.
    BASE_RESU: A name for the basis.
    RESU_GENE: A name for the response on it.
    FREQ: Harmonic: the frequencies, in Hz.
    LIST_FREQ: Harmonic: a list of frequencies.
    SCHEMA_TEMPS: The time scheme.
    INCREMENT: The instants. PAS is by default 1/5 of the period of the cut-off frequency.
    ARCHIVAGE: What to store, besides the first and the last instants.
    ETAT_INIT: The start, which is at rest by default.
    ISS: There is no soil.
    """

def DYNA_VIBRA(
    *,
    TYPE_CALCUL: Literal["HARM", "TRAN"] | str = ...,
    BASE_CALCUL: Literal["PHYS", "GENE"] | str = ...,
    MATR_RIGI: Concept = ...,
    MATR_MASS: Concept = ...,
    MATR_AMOR: Concept = ...,
    MATR_IMPE_PHI: Concept = ...,
    AMOR_MODAL: _Block = ...,
    BALLOTTEMENT: _Block = ...,
    EXCIT: _Block | Sequence[_Block] = ...,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    FREQ: ArrayLike = ...,
    LIST_FREQ: Concept = ...,
    NOM_CHAM: Literal["DEPL", "VITE", "ACCE"] | str | Sequence[Literal["DEPL", "VITE", "ACCE"] | str] = ...,
    TOUT_CHAM: Literal["OUI"] | str = ...,
    SCHEMA_TEMPS: _Block = ...,
    INCREMENT: _Block = ...,
    ARCHIVAGE: _Block = ...,
    ETAT_INIT: _Block = ...,
    MODE_STAT: Concept = ...,
    MODE_CORR: Concept = ...,
    SOLVEUR: _Block = ...,
    IMPRESSION: Any = ...,
    TRAITEMENT_NONL: Any = ...,
    VITESSE_VARIABLE: Literal["NON"] | str = ...,
    RESULTAT: Concept = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Compute a linear response, harmonic or transient. The matrices need not be symmetric.

    TYPE_CALCUL: Harmonic or transient.
    BASE_CALCUL: On physical or generalised matrices.
    MATR_RIGI: The stiffness. Its supports apply.
    MATR_MASS: The mass.
    MATR_AMOR: The viscous damping.
    MATR_IMPE_PHI: Harmonic: the impedances of fluid elements, from IMPE_MECA and ONDE_FLUI.
    AMOR_MODAL: Damping ratios: of each generalised coordinate or, in a physical transient, of the modes of MODE_MECA.
    BALLOTTEMENT: For wet modes that slosh. The impulsive and convective loads and the highest wave are printed in any case.
    EXCIT: A force and its factor, which is 1 by default.
    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    FREQ: Harmonic: the frequencies, in Hz.
    LIST_FREQ: Harmonic: the frequencies, as a list.
    NOM_CHAM: Harmonic: the fields to store.
    TOUT_CHAM: Harmonic: store DEPL, VITE and ACCE. This is the default.
    SCHEMA_TEMPS: The time scheme.
    INCREMENT: The instants.
    ARCHIVAGE: What to store, besides the first and the last instants.
    ETAT_INIT: The start, which is at rest by default.
    MODE_STAT: For MULT_APPUI: the static shapes of the supports.
    MODE_CORR: For CORR_STAT: the deflection under each EXCIT. It is only checked.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    VITESSE_VARIABLE: Nothing spins.
    RESULTAT: Harmonic: an earlier sweep, to which these frequencies are added.
    reuse: The concept given as RESULTAT, to replace it.
    """

def ENGENDRE_TEST(
    *,
    CO: Concept | Sequence[Concept] = ...,
    FORMAT: Literal["OBJET", "ASTER"] | str = ...,
    UNITE: int = ...,
    TYPE_TEST: Literal["SOMME"] | str = ...,
    FORMAT_R: Any = ...,
    PREC_R: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Write the lines of a TEST_RESU that would pin generalised matrices to their present values.

    CO: The matrices.
    FORMAT: Sums of internal arrays.
    UNITE: Where to write.
    TYPE_TEST: What is summed.
    """

def EXTR_MODE(
    *,
    FILTRE_MODE: _Block | Sequence[_Block] = ...,
    IMPRESSION: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Pick modes from one or more results, and put them end to end. NUME_ORDRE restarts at 1 and NUME_MODE stays.

    FILTRE_MODE: Modes to keep from one result.
    IMPRESSION: Print the share of mass of each mode.
    """

def FACTORISER(
    *,
    MATR_ASSE: Concept = ...,
    METHODE: Literal["MUMPS", "MULT_FRONT", "LDLT", "GCPC", "PETSC"] | str = ...,
    ACCELERATION: Any = ...,
    ALGORITHME: Any = ...,
    ELIM_LAGR: Any = ...,
    ELIM_LAGR2: Any = ...,
    FILTRAGE_MATRICE: Any = ...,
    GESTION_MEMOIRE: Any = ...,
    LOW_RANK_SEUIL: Any = ...,
    LOW_RANK_TAILLE: Any = ...,
    MATR_DISTRIBUEE: Any = ...,
    MIXER_PRECISION: Any = ...,
    NB_RHS: Any = ...,
    NIVE_REMPLISSAGE: Any = ...,
    NMAX_ITER: Any = ...,
    NOM_CMP: Any = ...,
    NPREC: Any = ...,
    OPTION_PETSC: Any = ...,
    OUT_OF_CORE: Any = ...,
    PARTITION_CMP: Any = ...,
    PCENT_PIVOT: Any = ...,
    POSTTRAITEMENTS: Any = ...,
    PRETRAITEMENTS: Any = ...,
    PRE_COND: Any = ...,
    REAC_PRECOND: Any = ...,
    REDUCTION_MPI: Any = ...,
    REMPLISSAGE: Any = ...,
    RENUM: Any = ...,
    RESI_RELA: Any = ...,
    RESI_RELA_PC: Any = ...,
    STOP_SINGULIER: Any = ...,
    TYPE_RESOL: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Factorise a matrix once, for any number of RESOUDRE. It remains usable as a matrix.

    MATR_ASSE: The matrix.
    METHODE: A hint.
    reuse: The concept given as MATR_ASSE, to replace it.
    """

def FIN(
    *,
    FORMAT_HDF: Any = ...,
    INFO_BASE: Any = ...,
    INFO_RESU: Any = ...,
    PROC0: Any = ...,
    RETASSAGE: Any = ...,
    STATUT: Any = ...,
    UNITE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""End a deck. What follows is not run. A deck may leave it out.

    """

def FORMULE(
    *,
    NOM_PARA: str | Sequence[str] = ...,
    VALE: str = ...,
    VALE_C: str = ...,
    CONSTANTES: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Define a function by an expression. The deck and other formulas may call it.

    NOM_PARA: The parameters, such as INST or X, Y, Z.
    VALE: The expression, in Python.
    VALE_C: A complex expression, in Python.
    CONSTANTES: The values and functions that it uses. Give each as a keyword of its own: rho=1000.0.
    """

def IMPR_CO(
    *,
    CONCEPT: _Block | Sequence[_Block] = ...,
    CHAINE: str = ...,
    TOUT: Literal["OUI"] | str = ...,
    UNITE: int = ...,
    NIVEAU: Any = ...,
    ATTRIBUT: Any = ...,
    CONTENU: Any = ...,
    BASE: Any = ...,
    PERMUTATION: Any = ...,
    POSITION: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Write the type and the size of concepts.

    CONCEPT: What to describe.
    CHAINE: Describe the concepts whose name has this text.
    TOUT: Describe every concept.
    UNITE: Where to write.
    """

def IMPR_FONCTION(
    *,
    COURBE: _Block | Sequence[_Block] = ...,
    FORMAT: Literal["TABLEAU", "XMGRACE"] | str = ...,
    UNITE: int = ...,
    FORMAT_R: str = ...,
    SEPARATEUR: str = ...,
    COMMENTAIRE: str = ...,
    COMM_PARA: str = ...,
    DEBUT_LIGNE: str = ...,
    FIN_LIGNE: str = ...,
    DEBUT_TABLE: str = ...,
    FIN_TABLE: str = ...,
    SOUS_TITRE: Any = ...,
    LEGENDE_X: Any = ...,
    LEGENDE_Y: Any = ...,
    BORNE_X: Any = ...,
    BORNE_Y: Any = ...,
    ECHELLE_X: Any = ...,
    ECHELLE_Y: Any = ...,
    GRILLE_X: Any = ...,
    GRILLE_Y: Any = ...,
    PILOTE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Write functions as text. Curves that follow each other on the same abscissae share a table.

    COURBE: A curve.
    FORMAT: Columns, or a file for Grace.
    UNITE: Where to write; by default 8, or 29 for Grace.
    FORMAT_R: The width and the digits of reals.
    SEPARATEUR: What stands between columns.
    COMMENTAIRE: What starts a line of title.
    COMM_PARA: What starts the line of column names.
    DEBUT_LIGNE: What starts each line of the table.
    FIN_LIGNE: What ends each line of the table.
    DEBUT_TABLE: A line before the table.
    FIN_TABLE: A line after the table.
    """

def IMPR_GENE(
    *,
    GENE: _Block | Sequence[_Block] = ...,
    FORMAT: Literal["RESULTAT"] | str = ...,
    UNITE: int = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Print generalised results, matrices and vectors.

    GENE: What to print.
    FORMAT: Text.
    UNITE: Where to print.
    """

def IMPR_RESU(
    *,
    FORMAT: Literal["MED", "VTU", "XDMF", "GMSH", "ASTER", "RESULTAT"] | str = ...,
    UNITE: int = ...,
    RESU: _Block | Sequence[_Block] = ...,
    CONCEPT: Any = ...,
    MODELE: Any = ...,
    PROC0: Any = ...,
    VERSION: Any = ...,
    VERSION_MED: Any = ...,
    FICHIER_UNIQUE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Write meshes and fields to a file. Successive calls on one unit add to it.

    FORMAT: MED for Salome, VTU or XDMF for ParaView, GMSH, a text listing, or ASTER for a mesh alone.
    UNITE: The unit of the file. By default 80 for MED, 81 for VTU, 82 for XDMF, 37 for GMSH, 26 for ASTER and 8 for text.
    RESU: What to write. Its mesh is written too.
    """

def IMPR_TABLE(
    *,
    TABLE: Concept = ...,
    UNITE: int = ...,
    FORMAT: Literal["TABLEAU", "ASTER", "TABLEAU_CROISE"] | str = ...,
    FILTRE: _Block | Sequence[_Block] = ...,
    TRI: _Block = ...,
    NOM_PARA: str | Sequence[str] = ...,
    PAGINATION: str | Sequence[str] = ...,
    FORMAT_R: str = ...,
    SEPARATEUR: str = ...,
    COMMENTAIRE: str = ...,
    COMM_PARA: str = ...,
    DEBUT_LIGNE: str = ...,
    FIN_LIGNE: str = ...,
    DEBUT_TABLE: str = ...,
    FIN_TABLE: str = ...,
    IMPR_FONCTION: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Write a table as text. An empty cell is a dash.

    TABLE: The table.
    UNITE: Where to write. Tables on one unit follow each other.
    FORMAT: Plain columns; the same with their types; or the third of three columns against the first two.
    FILTRE: Keep the rows that meet a condition. Filters apply one after the other.
    TRI: Sort the rows. Empty cells come last.
    NOM_PARA: The columns to write. By default, all.
    PAGINATION: Write a table for each set of values of these columns.
    FORMAT_R: The width and the digits of reals.
    SEPARATEUR: What stands between columns.
    COMMENTAIRE: What starts a line of title.
    COMM_PARA: What starts the line of column names.
    DEBUT_LIGNE: What starts each line of the table.
    FIN_LIGNE: What ends each line of the table.
    DEBUT_TABLE: A line before the table.
    FIN_TABLE: A line after the table.
    """

def INCLUDE(
    *,
    UNITE: int = ...,
    DONNEE: str = ...,
    ALARME: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Run another deck here, on the same variables.

    UNITE: The unit of the deck to run.
    DONNEE: The path of the deck to run, inside the study's folder.
    """

def INFO_FONCTION(
    *,
    MAX: _Block = ...,
    RMS: _Block | Sequence[_Block] = ...,
    ECART_TYPE: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Put the extremes or the averages of functions in a table.

    MAX: The extremes, in rows of TYPE 'MAXI' and 'MINI'.
    RMS: The root mean square.
    ECART_TYPE: The mean and the standard deviation.
    """

def INFO_MODE(
    *,
    MATR_RIGI: Concept = ...,
    MATR_MASS: Concept = ...,
    FREQ: ArrayLike = ...,
    TYPE_MODE: Literal["DYNAMIQUE", "MODE_FLAMB"] | str = ...,
    MATR_RIGI_GEOM: Concept = ...,
    CHAR_CRIT: ArrayLike = ...,
    COMPTAGE: _Block = ...,
    SOLVEUR: _Block = ...,
    NIVEAU_PARALLELISME: Any = ...,
    PARALLELISME_MACRO: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Count modes without computing them.

    MATR_RIGI: The stiffness. Its supports apply.
    MATR_MASS: The mass.
    FREQ: In Hz: the bounds of one band, or of several in a row.
    TYPE_MODE: Undamped vibration, or buckling.
    MATR_RIGI_GEOM: For buckling: the geometric stiffness under the load.
    CHAR_CRIT: For buckling: the bounds of bands of factors on the load, with their signs.
    COMPTAGE: How to count.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    """

def LIRE_FONCTION(
    *,
    UNITE: int = ...,
    FORMAT: Literal["LIBRE"] | str = ...,
    TYPE: Literal["FONCTION", "FONCTION_C", "NAPPE"] | str = ...,
    SEPAR: Literal["None", ",", ";", "/"] | str = ...,
    SEPAR_DECIMAL: Literal[".", ","] | str = ...,
    NOM_PARA: str = ...,
    NOM_RESU: str = ...,
    INDIC_PARA: ArrayLike = ...,
    INDIC_RESU: ArrayLike = ...,
    FORMAT_C: Literal["REEL_IMAG", "MODULE_PHASE"] | str = ...,
    INDIC_REEL: ArrayLike = ...,
    INDIC_IMAG: ArrayLike = ...,
    INDIC_MODU: ArrayLike = ...,
    INDIC_PHAS: ArrayLike = ...,
    INTERPOL: Literal["LIN", "LOG"] | str | Sequence[Literal["LIN", "LOG"] | str] = ...,
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    VERIF: Literal["CROISSANT", "NON"] | str = ...,
    NOM_PARA_FONC: str = ...,
    INDIC_ABSCISSE: ArrayLike = ...,
    DEFI_FONCTION: _Block | Sequence[_Block] = ...,
    INTERPOL_FONC: Literal["LIN", "LOG"] | str | Sequence[Literal["LIN", "LOG"] | str] = ...,
    PROL_GAUCHE_FONC: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    PROL_DROITE_FONC: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Read a function from columns of numbers, such as a spreadsheet saves, or from a PEER strong-motion record.

    UNITE: The text file. Each run of lines of numbers is a block.
    FORMAT: Text.
    TYPE: What to make.
    SEPAR: What stands between columns. With 'None' it is found.
    SEPAR_DECIMAL: The decimal mark, where the file leaves a doubt.
    NOM_PARA: The parameter, such as INST.
    NOM_RESU: The name of the function's value.
    INDIC_PARA: The block and the column of the parameter; by default (1, 1).
    INDIC_RESU: The block and the column of the values; by default (1, 2).
    FORMAT_C: How complex values are written.
    INDIC_REEL: The block and the column of the real parts; by default (1, 2).
    INDIC_IMAG: The block and the column of the imaginary parts; by default (1, 3).
    INDIC_MODU: The block and the column of the moduli; by default (1, 2).
    INDIC_PHAS: The block and the column of the phases, in radians; by default (1, 3).
    INTERPOL: The scales of the abscissa and of the value, linear by default. One word applies to both.
    PROL_GAUCHE: The extension to the left. By default there is none.
    PROL_DROITE: The extension to the right.
    VERIF: With 'NON', the points may come in any order.
    NOM_PARA_FONC: For a nappe: the parameter of its curves.
    INDIC_ABSCISSE: The block and the column of the abscissae of those curves.
    DEFI_FONCTION: For a nappe: each of its curves.
    INTERPOL_FONC: For the curves of a nappe: the scales of the abscissa and of the value, linear by default. One word applies to both.
    PROL_GAUCHE_FONC: For the curves of a nappe: the extension to the left. By default there is none.
    PROL_DROITE_FONC: For the curves of a nappe: the extension to the right.
    """

def LIRE_MAILLAGE(
    *,
    UNITE: int = ...,
    FORMAT: Literal["MED", "ASTER", "IDEAS", "GIBI", "GMSH"] | str = ...,
    NOM_MED: str = ...,
    CREA_GROUP_COUL: Literal["OUI", "NON"] | str = ...,
    VERI_MAIL: _Block = ...,
    INFO_MED: Any = ...,
    PARTITIONNEUR: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Read a mesh from a file, or take the one that PRE_IDEAS, PRE_GIBI or PRE_GMSH left on the unit.

    UNITE: The unit of the file.
    FORMAT: By default the content of the file tells.
    NOM_MED: Which mesh of a MED file. By default the first.
    CREA_GROUP_COUL: Make a group of each IDEAS colour.
    VERI_MAIL: Alarms on orphan nodes, duplicate cells and flat cells.
    """

def LIRE_RESU(
    *,
    TYPE_RESU: Literal["MODE_MECA", "EVOL_ELAS", "EVOL_THER", "DYNA_TRANS"] | str = ...,
    FORMAT: Literal["CALCULIX", "NASTRAN", "IDEAS", "MED", "NUMPY"] | str = ...,
    UNITE: int = ...,
    UNITE_MAILLAGE: int = ...,
    MAILLAGE: Concept = ...,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    NUME_DDL: Concept = ...,
    MATR_RIGI: Concept = ...,
    MATR_MASS: Concept = ...,
    MASS_GENE: ArrayLike = ...,
    NOM_CHAM: Literal["DEPL"] | str = ...,
    FORMAT_MED: _Block | Sequence[_Block] = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Read the modes that another program has computed, or that a test has measured; or fields against time.

    TYPE_RESU: What the file holds. Results other than modes are read from MED files.
    FORMAT: By default the content of the file tells. NASTRAN is a punch or an OP2 file, and IDEAS a universal one.
    UNITE: The unit of the file. By default, 81 with FORMAT='MED' and 19 otherwise.
    UNITE_MAILLAGE: The unit of the other program's model, for results that lack their mesh or their frames.
    MAILLAGE: The mesh to put the modes on. Its nodes are matched by number and by position.
    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    NUME_DDL: The unknowns to put the modes on, so that matrices can be projected on them.
    MATR_RIGI: The stiffness of the same structure, modelled here.
    MATR_MASS: The mass of the structure, which gives the modal masses and participation factors.
    MASS_GENE: The modal masses, in place of the file's: one for each of its modes, or one for all.
    NOM_CHAM: The field that holds the shapes.
    FORMAT_MED: A field of a MED file. Modes take by default its one displacement.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    """

def MACRO_ELAS_MULT(
    *,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    CHAR_MECA_GLOBAL: Concept | Sequence[Concept] = ...,
    CAS_CHARGE: _Block | Sequence[_Block] = ...,
    LIAISON_DISCRET: Any = ...,
    SOLVEUR: _Block = ...,
    NUME_DDL: Any = ...,
    RESULTAT: Concept = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Solve several static load cases on the same supports, with one factorisation.

    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    CHAR_MECA_GLOBAL: The supports, and the loads of every case.
    CAS_CHARGE: A load case.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    NUME_DDL: A name for the numbering.
    RESULTAT: Earlier cases, on the same structure and supports, to come before these.
    reuse: The concept given as RESULTAT, to replace it.
    """

def MACRO_MATR_AJOU(
    *,
    MAILLAGE: Concept = ...,
    GROUP_MA_FLUIDE: str | Sequence[str] = ...,
    GROUP_MA_INTERF: str | Sequence[str] = ...,
    MODELISATION: Literal["PLAN", "AXIS", "3D"] | str = ...,
    FLUIDE: _Block | Sequence[_Block] = ...,
    DDL_IMPO: _Block | Sequence[_Block] = ...,
    ECOULEMENT: _Block = ...,
    MODE_MECA: Concept = ...,
    MODELE_GENE: Concept = ...,
    NUME_DDL_GENE: Concept = ...,
    NUME_MODE_MECA: ArrayLike = ...,
    AVEC_MODE_STAT: Literal["OUI", "NON"] | str = ...,
    PROJECTION: Literal["NOEUD", "INTERPOLATION"] | str = ...,
    DIST_REFE: float = ...,
    NOEUD_DOUBLE: Literal["OUI", "NON"] | str = ...,
    DEPL_IMPO: Concept | Sequence[Concept] = ...,
    MATR_MASS_AJOU: Any = ...,
    MATR_AMOR_AJOU: Any = ...,
    MATR_RIGI_AJOU: Any = ...,
    SYME: Literal["OUI", "NON"] | str = ...,
    FORMULATION: Literal["ASTER", "COMPLETE"] | str = ...,
    PRES_ARRET: float = ...,
    INFO: int = ...,
    SOLVEUR: _Block = ...,
    FORC_AJOU: _Block | Sequence[_Block] = ...,
    MONO_APPUI: Literal["OUI"] | str = ...,
    MODE_STAT: Concept = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Compute added matrices from a mesh and a density, without building the fluid's models by hand.

    MAILLAGE: The mesh of the fluid.
    GROUP_MA_FLUIDE: The cells of the fluid.
    GROUP_MA_INTERF: The cells of the wetted wall.
    MODELISATION: The kind of fluid model.
    FLUIDE: A density. With several, each names its cells, wall cells included.
    DDL_IMPO: Nodes where the pressure is zero, or where the potential of the flow is fixed.
    ECOULEMENT: The steady flow, for damping and stiffness.
    MODE_MECA: The dry modes.
    MODELE_GENE: Linked substructures, whose shapes move the wall.
    NUME_DDL_GENE: The numbering of the shapes, with full storage.
    NUME_MODE_MECA: The NUME_MODE of the modes to wet. The others get zeros.
    AVEC_MODE_STAT: With 'NON', static shapes get zeros.
    PROJECTION: Where the fluid does not share the structure's nodes: copy from a coincident node, or interpolate.
    DIST_REFE: Nodes coincide within 1 % of this length.
    NOEUD_DOUBLE: Copy each node to two wall nodes: both sides of a thin wall.
    DEPL_IMPO: Displacement fields that move the wall, one for each row of the matrix.
    MATR_MASS_AJOU: A name for the added mass.
    MATR_AMOR_AJOU: A name for the added damping.
    MATR_RIGI_AJOU: A name for the added stiffness.
    SYME: Mirror the lower triangle of the damping and of the stiffness, as Code_Aster does.
    FORMULATION: 'COMPLETE' adds what Code_Aster leaves out: flow along curved walls, and fluids in contact.
    PRES_ARRET: With 'COMPLETE', the stagnation pressure of the flow. The stiffness then has the steady pressure follow the wall.
    INFO: With 2, MESSAGE lists the terms.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    FORC_AJOU: The force on the modes for a unit acceleration of the supports, as CALC_FORC_AJOU gives it.
    MONO_APPUI: All the supports move together.
    MODE_STAT: The static shapes of the supports that move, from MODE_STATIQUE, if only some do.
    """

def MACR_ELEM_DYNA(
    *,
    BASE_MODALE: Concept = ...,
    MATR_RIGI: Concept = ...,
    MATR_MASS: Concept = ...,
    MATR_AMOR: Concept = ...,
    AMOR_REDUIT: ArrayLike = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Reduce a part to its matrices on a basis.

    BASE_MODALE: The shapes of the part.
    MATR_RIGI: The stiffness of the part. By default that of the shapes.
    MATR_MASS: The mass of the part. By default that of the shapes.
    MATR_AMOR: The damping of the part.
    AMOR_REDUIT: The damping ratio of each natural mode, in place of MATR_AMOR. The last one repeats.
    """

def MAC_MODES(
    *,
    BASE_1: Concept = ...,
    BASE_2: Concept = ...,
    MATR_ASSE: Concept = ...,
    IERI: Literal["OUI"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compare two sets of modes by MAC = |u'Wv|^2 / (u'Wu v'Wv), which is 1 for one same shape.

    BASE_1: Some modes u.
    BASE_2: Other modes v, on the same unknowns.
    MATR_ASSE: A weight W, such as the mass. By default, none.
    IERI: Give the column IERI instead: ((u-v)'W(u-v))^2 / ((u'Wu)^2 + (v'Wv)^2), 0 for equal modes.
    """

def MECA_STATIQUE(
    *,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    EXCIT: _Block | Sequence[_Block] = ...,
    INST: float = ...,
    LIST_INST: Concept = ...,
    INST_FIN: float = ...,
    OPTION: Literal["SIEF_ELGA", "SANS"] | str = ...,
    SOLVEUR: _Block = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Solve for the displacement of an elastic structure under steady loads.

    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    EXCIT: A load. Loads add up.
    INST: The instant. By default 0.
    LIST_INST: The instants, as a list.
    INST_FIN: The last of them to compute.
    OPTION: Also store the stresses, or not.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    """

def MODE_STATIQUE(
    *,
    MATR_RIGI: Concept = ...,
    MATR_MASS: Concept = ...,
    MODE_STAT: _Block | Sequence[_Block] = ...,
    FORCE_NODALE: _Block | Sequence[_Block] = ...,
    PSEUDO_MODE: _Block | Sequence[_Block] = ...,
    SOLVEUR: _Block = ...,
    CHAM_MATER: Any = ...,
    CARA_ELEM: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Compute static shapes. They come in the order of the unknowns, and NOEUD_CMP picks one.

    MATR_RIGI: The stiffness.
    MATR_MASS: The mass.
    MODE_STAT: A unit displacement of each of these blocked unknowns.
    FORCE_NODALE: A unit force on each of these free unknowns.
    PSEUDO_MODE: A unit acceleration of all the supports along a direction, or of each of these blocked unknowns.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    """

def MODI_MAILLAGE(
    *,
    MAILLAGE: Concept = ...,
    DEFORME: _Block = ...,
    TRANSLATION: ArrayLike = ...,
    ROTATION: _Block | Sequence[_Block] = ...,
    SYMETRIE: _Block | Sequence[_Block] = ...,
    ECHELLE: float = ...,
    ORIE_PEAU_2D: _Block | Sequence[_Block] = ...,
    ORIE_PEAU_3D: _Block | Sequence[_Block] = ...,
    ORIE_NORM_COQUE: _Block | Sequence[_Block] = ...,
    ORIE_LIGNE: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Move the nodes of a mesh, then orient its cells. The order is that of the keywords below.

    MAILLAGE: The mesh, which is changed.
    DEFORME: Move each node by its own displacement.
    TRANSLATION: Move the nodes by this vector.
    ROTATION: Turn the nodes about an axis.
    SYMETRIE: Mirror the nodes. Outward normals become inward ones.
    ECHELLE: Multiply the coordinates by this factor.
    ORIE_PEAU_2D: Turn segments so that their normal, (dy, -dx), points outwards.
    ORIE_PEAU_3D: Turn faces so that their normal points outwards.
    ORIE_NORM_COQUE: Give the normals of a shell one side, by default that of its first cell.
    ORIE_LIGNE: Make the segments of a line run one way, by default that of the first.
    reuse: The concept given as MAILLAGE, to replace it.
    """

def NORM_MODE(
    *,
    MODE: Concept = ...,
    NORME: Literal["MASS_GENE", "RIGI_GENE", "EUCL", "EUCL_TRAN", "TRAN", "TRAN_ROTA"] | str = ...,
    GROUP_NO: str | Sequence[str] = ...,
    NOEUD: str | Sequence[str] = ...,
    NOM_CMP: str = ...,
    AVEC_CMP: str | Sequence[str] = ...,
    SANS_CMP: str | Sequence[str] = ...,
    MODE_SIGNE: _Block = ...,
    RAIDE: Concept = ...,
    MASSE: Concept = ...,
    AMOR: Concept = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Scale modes. Their modal masses, stiffnesses and participation factors follow.

    MODE: The modes.
    NORME: What becomes 1: modal mass or stiffness, length, or the largest component.
    GROUP_NO: Groups of nodes.
    NOEUD: Nodes.
    NOM_CMP: The component that becomes +1 at the one node named.
    AVEC_CMP: The largest of these components becomes +1.
    SANS_CMP: The largest component that is not one of these becomes +1.
    MODE_SIGNE: Last, give one component a sign. For real modes.
    RAIDE: A stiffness to use instead of that of the modes.
    MASSE: A mass to use instead of that of the modes.
    AMOR: A damping to use instead of that of the modes.
    reuse: The concept given as MODE, to replace it.
    """

def NUME_DDL(
    *,
    MATR_RIGI: Concept | Sequence[Concept] = ...,
    MODELE: Concept = ...,
    CHARGE: Concept | Sequence[Concept] = ...,
    METHODE: Any = ...,
    RENUM: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Number the unknowns of a model, under the supports of its loads.

    MATR_RIGI: Element matrices, with their loads.
    MODELE: The model to number, in place of MATR_RIGI.
    CHARGE: The loads of MODELE.
    """

def NUME_DDL_GENE(
    *,
    BASE: Concept = ...,
    NB_VECT: int = ...,
    MODELE_GENE: Concept = ...,
    METHODE: Literal["CLASSIQUE", "ELIMINE"] | str = ...,
    STOCKAGE: Literal["PLEIN", "DIAG", "LIGN_CIEL"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Take as unknowns the amplitudes of some shapes, or of the shapes of every substructure.

    BASE: The shapes.
    NB_VECT: How many of the first shapes to keep. By default all.
    MODELE_GENE: Linked substructures, in place of BASE.
    METHODE: Links are always eliminated.
    STOCKAGE: 'DIAG' drops the terms off the diagonal.
    """

def POST_CHAMP(
    *,
    RESULTAT: Concept = ...,
    EXTR_COQUE: _Block = ...,
    COQU_EXCENT: _Block | Sequence[_Block] = ...,
    TOUT: Literal["OUI"] | str = ...,
    GROUP_MA: str | Sequence[str] = ...,
    MAILLE: str | Sequence[str] = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make a result of some fields of shells: at one level of their thickness, or about their mid-surface.

    RESULTAT: The result.
    EXTR_COQUE: Keep one level of one layer of the shells. The components lose their suffix: SIXX_SUP2 becomes SIXX.
    COQU_EXCENT: Take the moments of offset shells about their mid-surface, and not about the mesh.
    TOUT: The whole mesh.
    GROUP_MA: Groups of cells.
    MAILLE: Cells.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    """

def POST_ELEM(
    *,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    RESULTAT: Concept = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    CHAM_GD: Concept = ...,
    ENER_POT: _Block | Sequence[_Block] = ...,
    ENER_CIN: _Block | Sequence[_Block] = ...,
    MASS_INER: _Block | Sequence[_Block] = ...,
    GEOMETRIE: Literal["INITIALE"] | str = ...,
    MODE_FOURIER: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Integrate quantities over the elements of a model.

    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    RESULTAT: For energies: a result.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    CHAM_GD: A lone field: a displacement or, for ENER_CIN without FREQ, a velocity.
    ENER_POT: Strain energy: a row for each group and step. AXIS counts one radian.
    ENER_CIN: The kinetic energy of the structure, at its peak in a harmonic motion.
    MASS_INER: Mass, centre and inertia: a row for each group. AXIS counts the whole turn.
    GEOMETRIE: The shape to measure.
    """

def POST_RELEVE_T(
    *,
    ACTION: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Tabulate a field at some nodes, or its resultant, or its extremes.

    ACTION: Rows to add to the table, for each step.
    """

def POURSUITE(
    *,
    IGNORE_ALARM: str | Sequence[str] = ...,
    BASE: Any = ...,
    CATALOGUE: Any = ...,
    CODE: Any = ...,
    DEBUG: Any = ...,
    ERREUR: Any = ...,
    FORMAT_HDF: Any = ...,
    IMPR_MACRO: Any = ...,
    LANG: Any = ...,
    MEMOIRE: Any = ...,
    MESURE_TEMPS: Any = ...,
    PAR_LOT: Any = ...,
    RESERVE_CPU: Any = ...,
    RESERVE_MEMOIRE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Go on from a saved study, or from the deck before this one in the .export.

    IGNORE_ALARM: Identifiers of alarms to list at the end without printing them.
    """

def PRE_GIBI(
    *,
    UNITE_GIBI: int = ...,
    UNITE_MAILLAGE: int = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Convert a save file of GIBI or Cast3M for LIRE_MAILLAGE. That command can also read it directly.

    UNITE_GIBI: The unit of the file.
    UNITE_MAILLAGE: The unit where LIRE_MAILLAGE finds the mesh. An ASTER file is written only if it is a declared output.
    """

def PRE_GMSH(
    *,
    UNITE_GMSH: int = ...,
    UNITE_MAILLAGE: int = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Convert a Gmsh file for LIRE_MAILLAGE. That command can also read it directly.

    UNITE_GMSH: The unit of the file.
    UNITE_MAILLAGE: The unit where LIRE_MAILLAGE finds the mesh. An ASTER file is written only if it is a declared output.
    """

def PRE_IDEAS(
    *,
    UNITE_IDEAS: int = ...,
    UNITE_MAILLAGE: int = ...,
    CREA_GROUP_COUL: Literal["OUI", "NON"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Convert an IDEAS universal file for LIRE_MAILLAGE. That command can also read it directly.

    UNITE_IDEAS: The unit of the file.
    UNITE_MAILLAGE: The unit where LIRE_MAILLAGE finds the mesh. An ASTER file is written only if it is a declared output.
    CREA_GROUP_COUL: Make a group of each colour.
    """

def PROJ_BASE(
    *,
    BASE: Concept = ...,
    NB_VECT: int = ...,
    STOCKAGE: Literal["PLEIN", "DIAG"] | str = ...,
    NUME_DDL_GENE: Any = ...,
    MATR_ASSE_GENE: _Block | Sequence[_Block] = ...,
    VECT_ASSE_GENE: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Number the amplitudes of some shapes and project several matrices and vectors on them.

    BASE: The shapes.
    NB_VECT: How many of the first shapes to keep. By default all.
    STOCKAGE: 'DIAG' drops the terms off the diagonal.
    NUME_DDL_GENE: A name for the numbering, or one to use.
    MATR_ASSE_GENE: A matrix to project.
    VECT_ASSE_GENE: A vector to project.
    """

def PROJ_CHAMP(
    *,
    RESULTAT: Concept = ...,
    CHAM_GD: Concept = ...,
    PROJECTION: Literal["OUI", "NON"] | str = ...,
    MATR_PROJECTION: Concept = ...,
    MODELE_1: Concept = ...,
    MAILLAGE_1: Concept = ...,
    MODELE_2: Concept = ...,
    MAILLAGE_2: Concept = ...,
    METHODE: Literal["AUTO", "COLLOCATION"] | str = ...,
    VIS_A_VIS: _Block | Sequence[_Block] = ...,
    CAS_FIGURE: Literal["3D", "2D", "2.5D", "1.5D"] | str = ...,
    DISTANCE_MAX: float = ...,
    DISTANCE_ALARME: float = ...,
    ALARME: Literal["OUI", "NON"] | str = ...,
    PROL_ZERO: Literal["OUI", "NON"] | str = ...,
    NUME_DDL: Concept = ...,
    NOM_CHAM: str | Sequence[str] = ...,
    TOUT_CHAM: Literal["OUI"] | str = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    TYPE_CHAM: Literal["NOEU"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Interpolate fields of nodes on another mesh, component by component and with no lever arm.

    RESULTAT: The result to project.
    CHAM_GD: A lone field of nodes to project.
    PROJECTION: With 'NON', return the projection itself, for MATR_PROJECTION.
    MATR_PROJECTION: A projection that is already computed.
    MODELE_1: The model whose cells hold the values.
    MAILLAGE_1: The mesh whose cells hold the values.
    MODELE_2: The model whose nodes receive the values.
    MAILLAGE_2: The mesh whose nodes receive the values.
    METHODE: Shape functions give the values.
    VIS_A_VIS: Nodes (2) that look only in some cells (1). Other nodes get no value. The last _F wins.
    CAS_FIGURE: Search only volumes, plane cells, faces or segments.
    DISTANCE_MAX: A node that is farther from the cells gets no value.
    DISTANCE_ALARME: A node this far raises an alarm. By default 0.1 of its cell's size.
    ALARME: Whether a node beyond DISTANCE_ALARME raises an alarm.
    PROL_ZERO: Give zero to the nodes that get no value.
    NUME_DDL: Put the motion on the unknowns of this numbering.
    NOM_CHAM: The fields of the result to project.
    TOUT_CHAM: Project all its fields of nodes but forces. This is the default.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    TYPE_CHAM: The new fields lie at nodes.
    """

def PROJ_MATR_BASE(
    *,
    BASE: Concept = ...,
    NUME_DDL_GENE: Concept = ...,
    MATR_ASSE: Concept = ...,
    MATR_ASSE_GENE: Concept = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Project a matrix A on shapes B, giving B'AB. On wet modes, a mass gains that of the fluid.

    BASE: The shapes.
    NUME_DDL_GENE: The numbering of the shapes.
    MATR_ASSE: A matrix on the unknowns of the basis.
    MATR_ASSE_GENE: A generalised matrix, if the basis is generalised.
    """

def PROJ_VECT_BASE(
    *,
    BASE: Concept = ...,
    NUME_DDL_GENE: Concept = ...,
    VECT_ASSE: Concept = ...,
    VECT_ASSE_GENE: Concept = ...,
    TYPE_VECT: Literal["FORC", "DEPL", "VITE", "ACCE"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Project a force or a motion on shapes. On wet modes, the force of CALC_CHAR_SEISME gains that of the fluid.

    BASE: The shapes.
    NUME_DDL_GENE: The numbering of the shapes.
    VECT_ASSE: A vector on the unknowns of the basis.
    VECT_ASSE_GENE: A generalised vector, if the basis is generalised.
    TYPE_VECT: A force f gives B'f. A motion x gives the amplitudes that come nearest to it, inv(B'B) B'x.
    """

def RECU_FONCTION(
    *,
    RESULTAT: Concept = ...,
    RESU_GENE: Concept = ...,
    NOM_CHAM: str = ...,
    NOM_CMP: str = ...,
    GROUP_NO: str | Sequence[str] = ...,
    NOEUD: str | Sequence[str] = ...,
    GROUP_MA: str | Sequence[str] = ...,
    MAILLE: str | Sequence[str] = ...,
    POINT: int = ...,
    NUME_CMP_GENE: int = ...,
    NOM_PARA_RESU: str = ...,
    MULT_APPUI: Literal["OUI"] | str = ...,
    CORR_STAT: Literal["OUI"] | str = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    TOUT_INST: Literal["OUI"] | str = ...,
    INTERP_NUME: Literal["NON", "LIN"] | str = ...,
    TABLE: Concept = ...,
    PARA_X: str = ...,
    PARA_Y: str = ...,
    FILTRE: _Block | Sequence[_Block] = ...,
    NAPPE: Concept = ...,
    VALE_PARA_FONC: float = ...,
    NOM_PARA: str = ...,
    NOM_RESU: str = ...,
    INTERPOL: Literal["LIN", "LOG"] | str | Sequence[Literal["LIN", "LOG"] | str] = ...,
    PROL_GAUCHE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    PROL_DROITE: Literal["EXCLU", "CONSTANT", "LINEAIRE"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Make a function of one value of a result against time or frequency, of two columns, or of a curve of a nappe.

    RESULTAT: A result.
    RESU_GENE: A generalised result. Only the place asked for is restored.
    NOM_CHAM: The field, such as DEPL, ACCE_ABSOLU or PRES.
    NOM_CMP: The component.
    GROUP_NO: Groups of nodes.
    NOEUD: Nodes.
    GROUP_MA: Groups of cells.
    MAILLE: Cells.
    POINT: In a field of cells: the point of the cell, from 1.
    NUME_CMP_GENE: The generalised coordinate to extract, from 1.
    NOM_PARA_RESU: The parameter of the result to extract, such as MASS_EFFE_DX.
    MULT_APPUI: Add the motion of the supports to a generalised response.
    CORR_STAT: Add its static correction to a generalised response.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    TOUT_INST: Every stored instant. This is the default.
    INTERP_NUME: With 'LIN', abscissae may lie between stored steps.
    TABLE: A table, of which two columns make the function.
    PARA_X: The column of TABLE that gives the abscissae.
    PARA_Y: The column of TABLE that gives the values.
    FILTRE: Keep the rows that meet a condition. Filters apply one after the other.
    NAPPE: A nappe, from which one function is taken.
    VALE_PARA_FONC: The parameter of the curve to take from NAPPE.
    NOM_PARA: A new name for the parameter.
    NOM_RESU: The name of the function's value.
    INTERPOL: The scales of the abscissa and of the value, linear by default. One word applies to both.
    PROL_GAUCHE: The extension to the left. By default there is none.
    PROL_DROITE: The extension to the right.
    """

def RECU_GENE(
    *,
    RESU_GENE: Concept = ...,
    NOM_CHAM: Literal["DEPL", "VITE", "ACCE"] | str = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    INTERPOL: Literal["NON", "LIN"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Take the amplitudes of one step out of a generalised response.

    RESU_GENE: A generalised response.
    NOM_CHAM: The field of the response.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: The instant.
    FREQ: The frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    INTERPOL: With 'LIN', instants may lie between the stored ones.
    """

def RECU_TABLE(
    *,
    CO: Concept = ...,
    NOM_PARA: str | Sequence[str] = ...,
    TOUT_PARA: Literal["OUI"] | str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Put parameters of a result in a table: a row for each step, starting with its NUME_ORDRE.

    CO: The result.
    NOM_PARA: The parameters to take, such as FREQ or MASS_EFFE_UN_DX.
    TOUT_PARA: Take every parameter.
    """

def RESOUDRE(
    *,
    MATR: Concept = ...,
    CHAM_NO: Concept = ...,
    CHAM_CINE: Concept = ...,
    MATR_PREC: Concept = ...,
    METHODE: Literal["MUMPS", "MULT_FRONT", "LDLT", "GCPC", "PETSC"] | str = ...,
    ACCELERATION: Any = ...,
    ALGORITHME: Any = ...,
    ELIM_LAGR: Any = ...,
    ELIM_LAGR2: Any = ...,
    FILTRAGE_MATRICE: Any = ...,
    GESTION_MEMOIRE: Any = ...,
    LOW_RANK_SEUIL: Any = ...,
    LOW_RANK_TAILLE: Any = ...,
    MATR_DISTRIBUEE: Any = ...,
    MIXER_PRECISION: Any = ...,
    NB_RHS: Any = ...,
    NIVE_REMPLISSAGE: Any = ...,
    NMAX_ITER: Any = ...,
    NOM_CMP: Any = ...,
    NPREC: Any = ...,
    OPTION_PETSC: Any = ...,
    OUT_OF_CORE: Any = ...,
    PARTITION_CMP: Any = ...,
    PCENT_PIVOT: Any = ...,
    POSTTRAITEMENTS: Any = ...,
    PRETRAITEMENTS: Any = ...,
    PRE_COND: Any = ...,
    REAC_PRECOND: Any = ...,
    REDUCTION_MPI: Any = ...,
    REMPLISSAGE: Any = ...,
    RENUM: Any = ...,
    RESI_RELA: Any = ...,
    RESI_RELA_PC: Any = ...,
    STOP_SINGULIER: Any = ...,
    TYPE_RESOL: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    reuse: Concept = ...,
    **others: Any,
) -> Concept:
    r"""Solve a linear system. Supports take the values that the right-hand side gives them, or else zero.

    MATR: The matrix.
    CHAM_NO: The right-hand side.
    CHAM_CINE: The values of kinematic loads, from CALC_CHAR_CINE.
    MATR_PREC: A preconditioner. The solver is a direct one.
    METHODE: A hint.
    reuse: The concept given as CHAM_NO, to replace it.
    """

def REST_GENE_PHYS(
    *,
    RESU_GENE: Concept = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    TOUT_INST: Literal["OUI"] | str = ...,
    INTERPOL: Literal["NON", "LIN"] | str = ...,
    NOM_CHAM: Literal["DEPL", "VITE", "ACCE", "DEPL_ABSOLU", "VITE_ABSOLU", "ACCE_ABSOLU", "PRES", "VAGUE", "EFGE_ELNO", "SIPO_ELNO", "SIGM_ELNO", "FORC_NODA"] | str | Sequence[Literal["DEPL", "VITE", "ACCE", "DEPL_ABSOLU", "VITE_ABSOLU", "ACCE_ABSOLU", "PRES", "VAGUE", "EFGE_ELNO", "SIPO_ELNO", "SIGM_ELNO", "FORC_NODA"] | str] = ...,
    TOUT_CHAM: Literal["OUI"] | str = ...,
    GROUP_NO: str | Sequence[str] = ...,
    NOEUD: str | Sequence[str] = ...,
    GROUP_MA: str | Sequence[str] = ...,
    MAILLE: str | Sequence[str] = ...,
    NUME_DDL: Any = ...,
    MODE_MECA: Concept = ...,
    MULT_APPUI: Literal["OUI"] | str = ...,
    CORR_STAT: Literal["OUI"] | str = ...,
    ACCE_MONO_APPUI: Concept | Sequence[Concept] = ...,
    DIRECTION: ArrayLike = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Turn a generalised result into a physical one. Modes keep their frequencies, their norm and their added mass.

    RESU_GENE: Generalised modes, or a generalised response.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    TOUT_INST: Every stored instant. This is the default.
    INTERPOL: With 'LIN', instants may lie between the stored ones.
    NOM_CHAM: The fields. Modes always give DEPL. PRES is the pressure of the fluid, for a mode per unit acceleration, and VAGUE the rise of its free surface.
    TOUT_CHAM: Restore DEPL, VITE, ACCE and, with a fluid, PRES.
    GROUP_NO: Groups of nodes.
    NOEUD: Nodes.
    GROUP_MA: Groups of cells.
    MAILLE: Cells.
    MODE_MECA: The physical shapes, if the basis of the projection is itself generalised.
    MULT_APPUI: Add the motion of the supports that each EXCIT gave.
    CORR_STAT: Add the static correction that each EXCIT asked for.
    ACCE_MONO_APPUI: For ACCE_ABSOLU: accelerations of the ground. By default those of the seismic forces.
    DIRECTION: The direction of each ACCE_MONO_APPUI, as three values.
    """

def REST_SOUS_STRUC(
    *,
    RESU_GENE: Concept = ...,
    TOUT_ORDRE: Literal["OUI"] | str = ...,
    NUME_ORDRE: ArrayLike = ...,
    NUME_MODE: ArrayLike = ...,
    INST: ArrayLike = ...,
    FREQ: ArrayLike = ...,
    NOEUD_CMP: str | Sequence[str] = ...,
    NOM_CAS: str | Sequence[str] = ...,
    LIST_ORDRE: Concept = ...,
    LIST_INST: Concept = ...,
    LIST_FREQ: Concept = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str = ...,
    TOUT_INST: Literal["OUI"] | str = ...,
    INTERPOL: Literal["NON", "LIN"] | str = ...,
    NOM_CHAM: Literal["DEPL", "VITE", "ACCE", "DEPL_ABSOLU", "VITE_ABSOLU", "ACCE_ABSOLU", "PRES", "VAGUE", "EFGE_ELNO", "SIPO_ELNO", "SIGM_ELNO", "FORC_NODA"] | str | Sequence[Literal["DEPL", "VITE", "ACCE", "DEPL_ABSOLU", "VITE_ABSOLU", "ACCE_ABSOLU", "PRES", "VAGUE", "EFGE_ELNO", "SIPO_ELNO", "SIGM_ELNO", "FORC_NODA"] | str] = ...,
    TOUT_CHAM: Literal["OUI"] | str = ...,
    GROUP_NO: str | Sequence[str] = ...,
    NOEUD: str | Sequence[str] = ...,
    GROUP_MA: str | Sequence[str] = ...,
    MAILLE: str | Sequence[str] = ...,
    NUME_DDL: Any = ...,
    SQUELETTE: Concept = ...,
    SOUS_STRUC: str = ...,
    MODE_MECA: Concept = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Turn a result of linked substructures into a physical one. Modes keep their frequencies and their norm.

    RESU_GENE: Generalised modes, or a generalised response.
    TOUT_ORDRE: Every step. This is the default.
    NUME_ORDRE: Steps, by their number in the result.
    NUME_MODE: Modes, by their rank in the whole spectrum.
    INST: Steps, by their time.
    FREQ: Steps, by their frequency.
    NOEUD_CMP: Static modes, by pairs of a node and a component.
    NOM_CAS: Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.
    LIST_ORDRE: Steps, by a list of their numbers.
    LIST_INST: Steps, by a list of times.
    LIST_FREQ: Steps, by a list of frequencies.
    PRECISION: How near INST or FREQ must be.
    CRITERE: Whether PRECISION is relative.
    TOUT_INST: Every stored instant. This is the default.
    INTERPOL: With 'LIN', instants may lie between the stored ones.
    NOM_CHAM: The fields. Modes always give DEPL. PRES is the pressure of the fluid, for a mode per unit acceleration, and VAGUE the rise of its free surface.
    TOUT_CHAM: Restore DEPL, VITE, ACCE and, with a fluid, PRES.
    GROUP_NO: Groups of nodes.
    NOEUD: Nodes.
    GROUP_MA: Groups of cells.
    MAILLE: Cells.
    SQUELETTE: The whole structure, in global axes.
    SOUS_STRUC: The one substructure to restore, on its own mesh and in its own axes.
    MODE_MECA: After a second projection: its modes. They are only checked.
    """

def TEST_FONCTION(
    *,
    VALEUR: _Block | Sequence[_Block] = ...,
    ATTRIBUT: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Compare values of functions with expected ones. A failure gives exit status 1, and the run goes on.

    VALEUR: A value of a function.
    ATTRIBUT: An attribute of a function.
    """

def TEST_RESU(
    *,
    OBJET: _Block | Sequence[_Block] = ...,
    CHAM_NO: _Block | Sequence[_Block] = ...,
    CHAM_ELEM: _Block | Sequence[_Block] = ...,
    RESU: _Block | Sequence[_Block] = ...,
    GENE: _Block | Sequence[_Block] = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Compare computed values with expected ones. A failure gives exit status 1, and the run goes on.

    OBJET: The sum of the terms of a generalised matrix. A check on another of Code_Aster's arrays is skipped.
    CHAM_NO: A value of a nodal field.
    CHAM_ELEM: A value of a field of cells.
    RESU: A parameter of a result, or a value of one of its fields.
    GENE: A parameter or an amplitude of a generalised result, or one term of a generalised matrix.
    """

def TEST_TABLE(
    *,
    TABLE: Concept = ...,
    FILTRE: _Block | Sequence[_Block] = ...,
    NOM_PARA: str = ...,
    TYPE_TEST: Literal["SOMM", "SOMM_ABS", "MAX", "MIN"] | str = ...,
    VALE_CALC: ArrayLike = ...,
    VALE_CALC_I: ArrayLike = ...,
    VALE_CALC_C: Any = ...,
    VALE_CALC_K: str | Sequence[str] = ...,
    TOLE_MACHINE: ArrayLike = ...,
    VALE_REFE: ArrayLike = ...,
    VALE_REFE_I: ArrayLike = ...,
    VALE_REFE_C: Any = ...,
    VALE_REFE_K: str | Sequence[str] = ...,
    REFERENCE: Literal["ANALYTIQUE", "SOURCE_EXTERNE", "AUTRE_ASTER", "NON_DEFINI", "NON_REGRESSION"] | str = ...,
    PRECISION: float = ...,
    CRITERE: Literal["RELATIF", "ABSOLU"] | str | Sequence[Literal["RELATIF", "ABSOLU"] | str] = ...,
    VALE_ABS: Literal["OUI", "NON"] | str = ...,
    ORDRE_GRANDEUR: float = ...,
    LEGENDE: str = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> None:
    r"""Compare a value of a table with the expected one. A failure gives exit status 1, and the run goes on.

    TABLE: The table.
    FILTRE: Keep the rows that meet a condition. Filters apply one after the other.
    NOM_PARA: The column. Without TYPE_TEST the filters must leave one value in it.
    TYPE_TEST: Test the sum, the sum of sizes, the largest or the least of the values.
    VALE_CALC: What an earlier run computed.
    VALE_CALC_I: What an earlier run computed.
    VALE_CALC_C: What an earlier run computed.
    VALE_CALC_K: What an earlier run computed.
    TOLE_MACHINE: The tolerance of VALE_CALC, then that of a search by INST or FREQ.
    VALE_REFE: A reference value.
    VALE_REFE_I: A reference value.
    VALE_REFE_C: A reference value.
    VALE_REFE_K: A reference value.
    REFERENCE: The source of VALE_REFE.
    PRECISION: The tolerance of VALE_REFE.
    CRITERE: Whether tolerances are relative.
    VALE_ABS: Compare absolute values.
    ORDRE_GRANDEUR: For a VALE_CALC of zero: the size that the tolerance multiplies.
    LEGENDE: A label.
    """

def THER_LINEAIRE(
    *,
    MODELE: Concept = ...,
    CHAM_MATER: Concept = ...,
    CARA_ELEM: Concept = ...,
    EXCIT: _Block | Sequence[_Block] = ...,
    TYPE_CALCUL: Literal["STAT", "TRAN"] | str = ...,
    ETAT_INIT: _Block = ...,
    INCREMENT: _Block = ...,
    SOLVEUR: _Block = ...,
    PARM_THETA: Any = ...,
    ARCHIVAGE: Any = ...,
    INFO: Any = ...,
    TITRE: Any = ...,
    identifier: Any = ...,
    **others: Any,
) -> Concept:
    r"""Solve Laplace's equation: a steady temperature, or a potential whose gradient is the velocity of a flow.

    MODELE: The model.
    CHAM_MATER: The materials of the model.
    CARA_ELEM: The properties of its shells, beams and discrete elements.
    EXCIT: A load.
    TYPE_CALCUL: 'TRAN' must stop at its steady initial state.
    ETAT_INIT: The initial state.
    INCREMENT: The instant under which the result is stored. By default 0.
    SOLVEUR: The linear solver. It is chosen from the problem, and MESSAGE says which one ran.
    """

def AFFE_CHAM_NO(**keywords: Any) -> Any: ...

def CALC_ELEM(**keywords: Any) -> Any: ...

def CALC_NO(**keywords: Any) -> Any: ...

def DEFI_COQU_MULT(**keywords: Any) -> Any: ...

def DYNA_LINE_HARM(**keywords: Any) -> Any: ...

def DYNA_LINE_TRAN(**keywords: Any) -> Any: ...

def DYNA_TRAN_MODAL(**keywords: Any) -> Any: ...

def IMPR_STURM(**keywords: Any) -> Any: ...

def MACRO_MATR_ASSE(**keywords: Any) -> Any: ...

def MACRO_MODE_MECA(**keywords: Any) -> Any: ...

def MACRO_PROJ_BASE(**keywords: Any) -> Any: ...

def MODE_ITER_INV(**keywords: Any) -> Any: ...

def MODE_ITER_SIMULT(**keywords: Any) -> Any: ...

def REST_BASE_PHYS(**keywords: Any) -> Any: ...

__all__ = [
    "_F",
    "CO",
    "AFFE_CARA_ELEM",
    "AFFE_CHAR_CINE",
    "AFFE_CHAR_CINE_F",
    "AFFE_CHAR_MECA",
    "AFFE_CHAR_MECA_F",
    "AFFE_CHAR_THER",
    "AFFE_MATERIAU",
    "AFFE_MODELE",
    "ASSEMBLAGE",
    "ASSE_MAILLAGE",
    "ASSE_MATRICE",
    "ASSE_MATR_GENE",
    "ASSE_VECTEUR",
    "ASSE_VECT_GENE",
    "CALC_CHAMP",
    "CALC_CHAR_CINE",
    "CALC_CHAR_SEISME",
    "CALC_FONCTION",
    "CALC_FONC_INTERP",
    "CALC_FORC_AJOU",
    "CALC_MATR_AJOU",
    "CALC_MATR_ELEM",
    "CALC_MODES",
    "CALC_MODES_MOUILLES",
    "CALC_STAB_ECOULEMENT",
    "CALC_STAB_FAISCEAU",
    "CALC_TABLE",
    "CALC_VECT_ELEM",
    "COMB_MATR_ASSE",
    "COMB_SISM_MODAL",
    "CREA_CHAMP",
    "CREA_MAILLAGE",
    "CREA_RESU",
    "CREA_TABLE",
    "DEBUT",
    "DEFI_BASE_MODALE",
    "DEFI_COMPOSITE",
    "DEFI_CONSTANTE",
    "DEFI_FICHIER",
    "DEFI_FONCTION",
    "DEFI_GROUP",
    "DEFI_INTERF_DYNA",
    "DEFI_LIST_ENTI",
    "DEFI_LIST_FREQ",
    "DEFI_LIST_REEL",
    "DEFI_MATERIAU",
    "DEFI_MODELE_GENE",
    "DEFI_NAPPE",
    "DEFI_SQUELETTE",
    "DETRUIRE",
    "DYNA_LINE",
    "DYNA_VIBRA",
    "ENGENDRE_TEST",
    "EXTR_MODE",
    "FACTORISER",
    "FIN",
    "FORMULE",
    "IMPR_CO",
    "IMPR_FONCTION",
    "IMPR_GENE",
    "IMPR_RESU",
    "IMPR_TABLE",
    "INCLUDE",
    "INFO_FONCTION",
    "INFO_MODE",
    "LIRE_FONCTION",
    "LIRE_MAILLAGE",
    "LIRE_RESU",
    "MACRO_ELAS_MULT",
    "MACRO_MATR_AJOU",
    "MACR_ELEM_DYNA",
    "MAC_MODES",
    "MECA_STATIQUE",
    "MODE_STATIQUE",
    "MODI_MAILLAGE",
    "NORM_MODE",
    "NUME_DDL",
    "NUME_DDL_GENE",
    "POST_CHAMP",
    "POST_ELEM",
    "POST_RELEVE_T",
    "POURSUITE",
    "PRE_GIBI",
    "PRE_GMSH",
    "PRE_IDEAS",
    "PROJ_BASE",
    "PROJ_CHAMP",
    "PROJ_MATR_BASE",
    "PROJ_VECT_BASE",
    "RECU_FONCTION",
    "RECU_GENE",
    "RECU_TABLE",
    "RESOUDRE",
    "REST_GENE_PHYS",
    "REST_SOUS_STRUC",
    "TEST_FONCTION",
    "TEST_RESU",
    "TEST_TABLE",
    "THER_LINEAIRE",
    "AFFE_CHAM_NO",
    "CALC_ELEM",
    "CALC_NO",
    "DEFI_COQU_MULT",
    "DYNA_LINE_HARM",
    "DYNA_LINE_TRAN",
    "DYNA_TRAN_MODAL",
    "IMPR_STURM",
    "MACRO_MATR_ASSE",
    "MACRO_MODE_MECA",
    "MACRO_PROJ_BASE",
    "MODE_ITER_INV",
    "MODE_ITER_SIMULT",
    "REST_BASE_PHYS",
]
