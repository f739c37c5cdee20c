"""Small files of each format, and what a test compares once they are read."""

import numpy as np

import genmesh
from genmesh import Mesh
from genmesh.geometry.inside_out import signed_volumes
from meshes import grid, interior_rows

# Each holds the unit square in two triangles. Where the format can, the diagonal is a group.
SQUARES = {
    "old.msh": """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
1 7 "fêlure"
$EndPhysicalNames
$Nodes
4
10 0 0 0
20 1 0 0
30 1 1 0
40 0 1 0
$EndNodes
$Elements
3
1 1 2 7 1 10 30
5 2 2 0 1 10 20 30
6 2 2 0 1 10 30 40
$EndElements
""",
    "new.msh": """$MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
1
1 7 "fêlure"
$EndPhysicalNames
$Entities
0 1 1 0
1 0 0 0 1 1 0 1 7 0
1 0 0 0 1 1 0 0 0
$EndEntities
$Nodes
1 4 1 4
2 1 0 4
1
2
3
4
0 0 0
1 0 0
1 1 0
0 1 0
$EndNodes
$Elements
2 3 1 3
1 1 1 1
1 1 3
2 1 2 2
2 1 2 3
3 1 3 4
$EndElements
""",
    "a.inp": """*Heading
** a comment
*Part, name=P
*Node
1, 0., 0.
2, 1., 0.
3, 1., 1.
4, , 1.
*Element, type=CPS3
1, 1, 2, 3
2, 1, 3, 4
*Elset, elset=_f_S3, internal, generate
1, 1, 1
*Surface, type=ELEMENT,
 name="fêlure"
_f_S3, S3
*End Part
""",
    "a.vtk": """# vtk DataFile Version 2.0
square
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 4 double
0 0 0 1 0 0 1 1 0 0 1 0
CELLS 3 11
3 0 1 2
3 0 2 3
2 0 2
CELL_TYPES 3
5 5 3
CELL_DATA 3
SCALARS fêlure unsigned_char
LOOKUP_TABLE default
0 0 1
""",
    "a.vtu": """<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid">
<UnstructuredGrid><Piece NumberOfPoints="4" NumberOfCells="3">
<Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">
0 0 0 1 0 0 1 1 0 0 1 0
</DataArray></Points>
<Cells>
<DataArray type="Int32" Name="connectivity" format="ascii">0 1 2 0 2 3 0 2</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">3 6 8</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">5 5 3</DataArray>
</Cells>
<CellData><DataArray type="UInt8" Name="fêlure" format="ascii">0 0 1</DataArray></CellData>
</Piece></UnstructuredGrid>
</VTKFile>
""",
    "a.xdmf": """<Xdmf Version="3.0"><Domain><Grid>
<Geometry GeometryType="XY"><DataItem Dimensions="4 2">
0 0 1 0 1 1 0 1
</DataItem></Geometry>
<Topology TopologyType="Mixed"><DataItem Dimensions="12">4 0 1 2 4 0 2 3 2 2 0 2</DataItem>
</Topology>
<Set Name="fêlure" SetType="Cell"><DataItem Dimensions="1">2</DataItem></Set>
</Grid></Domain></Xdmf>
""",
    "a.mesh": """MeshVersionFormatted 2
Dimension 2
Vertices
4
0 0 0
1 0 0
1 1 0
0 1 0
Edges 1
1 3 7
Triangles
2
1 2 3 0
1 3 4 0
End
""",
    "a.bdf": """BEGIN BULK
$ a comment
GRID           1              0.      0.      0.
GRID,2,,10.-1,0.,0.
GRID*                  3                           .1+01           1.0D0
*                     0.
GRID\t4\t\t0.\t1.
CTRIA3         1       1       1       2       3
ctria3,2,1,1,3,4
CROD           3       7       1       3
ENDDATA
""",
    "a.su2": """% a comment
NDIME= 2
NELEM= 2
5 0 1 2 0
5 0 2 3 1
NPOIN= 4
0 0 0
1 0 1
1 1 2
0 1 3
NMARK= 1
MARKER_TAG= fêlure
MARKER_ELEMS= 1
3 0 2
""",
    "ucd.inp": """# a comment
4 3 0 0 0
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
1 1 tri 1 2 3
2 1 tri 1 3 4
3 7 line 1 3
""",
    "a.obj": "v 0 0 0\nv 1 0 0\nv 1 1 0\nvn 0 0 1\nf 1//1 2//1 3//1\nv 0 1 0\nf -4 -2 -1\n"
    "g fêlure\nl 1 3\n",
    "a.off": "OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 0 2 3 0.5 0.5 0.5\n",
    "a.ply": "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
    "property float z\nelement face 2\nproperty list uchar int vertex_indices\nend_header\n"
    "0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 0 2 3\n",
    "a.stl": "solid\n"
    + "".join(
        f"facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex {a}\nvertex {b}\nendloop\nendfacet\n"
        for a, b in (("1 0 0", "1 1 0"), ("1 1 -0", "0 1 0"))
    )
    + "endsolid\n",
    "a.typ2": "Vertices\n4\n0 0\n1 0\n1 1\n0 1\ncells\n2\n3 1 2 3\n3 1 3 4\n",
}


def saved(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def summary(mesh):
    """All that a file says, in a form that can be compared."""
    groups = [(g.name, g.dim, g.members.tolist()) for g in mesh.groups]
    return mesh.points.tolist(), mesh.cells.table.tolist(), groups


def sizes(mesh):
    return {(group.name, group.dim): len(group) for group in mesh.groups}


def volumes(mesh):
    """The signed volumes of the solids that are no polyhedra."""
    blocks = [(s, mesh.cells.vertices[at]) for s, _, at in mesh.cells.blocks() if s.corners]
    return np.concatenate([signed_volumes(shape, mesh.points[rows]) for shape, rows in blocks])


def cracked(shape, n=4):
    """A grid with an edge crack in y = 1/2, from x = 0 to x = 1/2."""
    base = grid(shape, n)
    rows, (x, y, _) = interior_rows(base), base.points.T
    rows = rows[(((y == 0.5) & (x <= 0.5))[rows] | (rows < 0)).all(axis=1)]
    groups = {"crack": rows, "some": [0, 1, 2], "more": range(2, len(base))}
    return Mesh.from_cells(base.points, {shape: base.cells.table}, groups).cut("crack")


def second_order(mesh, folder):
    """The same mesh, groups and cuts with every second-order node, as Gmsh adds them."""
    import gmsh

    genmesh.write(folder / "first.msh", mesh.uncut)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.open(str(folder / "first.msh"))
        gmsh.model.mesh.setOrder(2)
        gmsh.write(str(folder / "second.msh"))
    finally:
        gmsh.finalize()
    raised = genmesh.read(folder / "second.msh")
    return raised.cut("crack") if len(mesh.cut_facets) else raised
