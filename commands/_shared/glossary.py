"""The deck's words for the phrases that the library passes to ``journal.worded``, which knows no keyword."""

GLOSSARY = {
    "Excitation": "EXCIT",
    "the highest frequency": "FREQ_MAX",
    "a larger precision": "a larger PRECISION",
    "ask for finer panels": "give a smaller PRECISION",
    "wet the true faces of the shells": "give PEAU='OUI'",
    "give its planes of symmetry": "give PLAN_SYME",
    "give the centre of the rotations": "give CENTRE",
    "ask for both sides": "give COTE='DEUX_COTES'",
    "the cut-off frequency": "FREQ_COUP",
    "the drilling coefficient": "COEF_RIGI_DRZ",
    "the rigid-body limit": "SEUIL_FREQ",
    "the extension to the left": "PROL_GAUCHE",
    "the extension to the right": "PROL_DROITE",
    "the decimal mark ": "SEPAR_DECIMAL=",
    "the extreme stress": "SIPM_ELNO",
    "coupling elements": "FLUI_STRU, 2D_FLUI_STRU or AXIS_FLUI_STRU elements",
    "orient its skin": "use MODI_MAILLAGE's ORIE_PEAU_3D with the fluid as GROUP_MA_VOLU, or its ORIE_PEAU_2D",
    "use the complete geometric stiffness": "use OPTION='RIGI_GEOM_COMPLETE', with DEPL and CHAM_MATER",
    "a y axis": "ORIENTATION with CARA='VECT_Y'",
    "a radius of confinement": "R_CONFINEMENT",
    "an outline": "a CONTOUR",
    "the area of its bore": "AI, the area of its bore",
    "wet them from outside": "name them in the GROUP_MA_MOUILLE of a FLUIDE with COTE='EXTERIEUR' or 'DEUX_COTES'",
    "turn them all the way of the flow": "turn them all the way of the flow, with MODI_MAILLAGE's ORIE_LIGNE",
    "flat facets": "DST or DKT",
    "both transverse moduli": "G_LN and G_TN",
    "an orthotropic law": "ELAS_ORTH",
    "Give the normals one side": "Turn them with MODI_MAILLAGE's ORIE_NORM_COQUE",
    "a vector or two angles": "VECTEUR or ANGL_REP",
    "rename the result or its fields": "give each result a name of its own with NOM_RESU_MED or NOM_CHAM_MED",
    "A result file holds": "IMPR_RESU writes",
    "add the static correction": "add the static correction with CORR_STAT='OUI'",
    "give the acceleration of gravity": "give FLUIDE its PESA_Z",
    "give the speed of sound": "give CELE_R to the FLUIDE, which must be meshed",
    "leave the prestress out": "give PRECONTRAINTE='NON' to leave the stresses out",
    "give the freeboard": "give BALLOTTEMENT its REVANCHE",
    "give the damping of the sloshing modes": "give BALLOTTEMENT=_F(AMOR_REDUIT=0.005)",
    "use Gupta's rule": "use COMB_MODE=_F(TYPE='GUPTA', ...)",
    "add them with their signs": "give COMB_MULT_APPUI=_F(TOUT='OUI', TYPE_COMBI='LINE')",
    "ask for the modes that the ground drives": (
        "give CALC_MODES_MOUILLES MATR_RIGI and MATR_MASS, and list each axis of the earthquake in SEISME=_F(AXES=...)"
    ),
    "wet the dry modes in one step": "use CALC_MODES_MOUILLES on the dry modes",
    "use modes that know their fluid": "use the modes of CALC_MODES_MOUILLES",
    "use wet modes, or added matrices and forces; and store the acceleration": (
        "use the modes of CALC_MODES_MOUILLES, or the matrices and forces of CALC_MATR_AJOU and CALC_FORC_AJOU; and "
        "store ACCE"
    ),
    "Project the mass on the wet modes themselves, or add the added mass.": (
        "Project the mass that the modes were computed with on the result of CALC_MODES_MOUILLES itself, or add the "
        "added mass with COMB_MATR_ASSE."
    ),
    "give it as a seismic force": "use the vector of CALC_CHAR_SEISME",
    "give each seismic force the added force of each fluid.": (
        "for each seismic force and each fluid, give one EXCIT with the vector of CALC_FORC_AJOU, in the same "
        "direction and with the same factor. On the modes of CALC_MODES_MOUILLES none is needed."
    ),
    "use a seismic force on the static shapes of the supports": "use CALC_CHAR_SEISME with MODE_STAT",
    "give it as a seismic force, or give the acceleration of the ground": (
        "use CALC_CHAR_SEISME, or give REST_GENE_PHYS its ACCE_MONO_APPUI"
    ),
    "give the modal masses": "give them as MASS_GENE",
    "give the mesh of these modes too": "give their model on the unit UNITE_MAILLAGE",
    "the absolute acceleration": "ACCE_ABSOLU",
    "add it to the constraint modes": "add it to the MODE_STAT of MODE_STATIQUE",
    "restore its displacement, velocity and acceleration too": "restore its DEPL, VITE and ACCE too",
    "store it with the response": "store it in DYNA_VIBRA",
    "derive it on the modes first": "compute it on the modes first, with CALC_CHAMP",
    "restore the motion, then derive it": "restore the motion, then use CALC_CHAMP",
    "give an excitation the motion of its supports": "give EXCIT its MULT_APPUI in DYNA_VIBRA",
    "give an excitation its static correction": "give EXCIT its CORR_STAT in DYNA_VIBRA",
    "give it the whole motion of the supports, or the derivatives of a correction's factor": (
        "give its EXCIT the DEPL, VITE and ACCE of the supports, or D_FONC_DT and D_FONC_DT2 for a correction"
    ),
    "make a node group from it": "make a node group from it, with DEFI_GROUP and CREA_GROUP_NO=_F(GROUP_MA=...)",
    "add a pseudo-mode along {}": "add PSEUDO_MODE=_F(AXE='{}')",
    "add pseudo-modes for these unknowns": "give PSEUDO_MODE these nodes and components",
}
