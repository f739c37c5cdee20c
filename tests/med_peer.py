"""Print as JSON what MEDCoupling finds in some files. It cannot share a process with Gmsh."""

import json
import sys

import medcoupling


def found(path):
    file = medcoupling.MEDFileUMesh(path)
    cells = file[0]
    cells.checkConsistency()
    edges = cells
    while edges.getMeshDimension() > 1:
        edges = edges.buildDescendingConnectivity()[0]
    return {
        "points": file.getCoords().toNumPyArray().tolist(),
        # It counts an area as negative if it runs anticlockwise.
        "measures": cells.getMeasureField(file.getMeshDimension() < 3).getArray().getValues(),
        "centres": cells.computeIsoBarycenterOfNodesPerCell().toNumPyArray().tolist(),
        "edges": [edges.getNodeIdsOfCell(edge) for edge in range(edges.getNumberOfCells())],
        "groups": {
            f"{name} {level}": file.getGroupArr(level, name).getValues()
            for level in file.getNonEmptyLevelsExt()
            for name in file.getGroupsOnSpecifiedLev(level)
        },
        "fields": {
            name: medcoupling.ReadField(path, name).getArray().getValues()
            for name in medcoupling.GetAllFieldNames(path)
        },
    }


if __name__ == "__main__":
    print(json.dumps([found(path) for path in sys.argv[1:]]))
