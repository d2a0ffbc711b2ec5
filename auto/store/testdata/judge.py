"""Print, as JSON, what AUTO-07p's parsers find in the study named in argv[1]."""
import json
import math
import sys
import warnings

import numpy

out, sys.stdout = sys.stdout, sys.stderr  # AUTO prints remarks as it loads
warnings.simplefilter("ignore")
numpy.bool = bool
sys.path.insert(0, "/usr/lib/auto-07p/python")
from auto import bifDiag, parseD


def numbers(values):
    return [float(v) if math.isfinite(v) else 0.0 for v in values]


name = sys.argv[1]
diagram = bifDiag.bifDiag("b." + name, "s." + name)
branches = []
for branch in diagram:
    branches.append({
        "Number": branch["BR"],
        "Columns": branch.coordnames,
        "Rows": [numbers(row) for row in branch.coordarray.T],
        "Stability": [int(i) for i in branch.stability()],
        "DS": branch.c["DS"],
    })
solutions = []
for s in diagram():
    if s["Active ICP"]:  # AUTO cannot print an empty list
        str(s)
    solutions.append({
        "Branch": s["BR"],
        "Label": s["LAB"],
        "Type": s["TY"],
        "Columns": s.coordnames,
        "Last": numbers(s.coordarray[-1]),
        "Tangent": numbers(s["udotps"].coordarray[-1]),
        "Free": s["Active ICP"],
        "Parameters": s.PAR.coordnames,
        "Values": numbers(s.PAR.coordarray),
        "Increasing": bool((numpy.diff(s.indepvararray) > 0).all()),
    })
diagram.summary()
block = parseD.parseD("d." + name)[0]
json.dump({"Branches": branches, "Solutions": solutions, "Eigenvalues": block["Eigenvalues"]}, out)
