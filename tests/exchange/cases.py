"""Cases that use the other parts and kinds of sheet."""

from tests.calculation.cases import RUPTURE
from tests.life.cases import A2

LIFE = A2
ORDERED = {
    **RUPTURE,
    "outside_diameter": None,
    "nps": 6,
    "corrosion_allowance": None,
    "corrosion_rate": "0.1 mm/yr",
    "design_basis": "hg-t-20589",
    "minimum_corrosion_allowance": "1.5 mm",
    "wall": {"schedule": "160"},
    "bend": {"centre_line_radius": "228.6 mm"},
    "short_term": {"temperature": "700 degC", "pressure": "0.5 MPa", "duration": "24 h"},
    "hydrotest": {"pressure": "12 MPa"},
}
HEADER = {
    "kind": "header",
    "material": "347",
    "outside_diameter": "168.3 mm",
    "nominal_thickness": "28 mm",
    "design_pressure": "6.2 MPa",
    "design_temperature": "705 degC",
    "corrosion_allowance": "3.2 mm",
    "firebox": {"rupture_pressure": "5.8 MPa"},
    "branch": {"outside_diameter": "60.3 mm", "nominal_thickness": "11.07 mm", "angle": "60 deg"},
}
