import pytest


@pytest.fixture
def gmsh():
    gmsh = pytest.importorskip("gmsh")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


@pytest.fixture
def cracked_cube(gmsh):
    """Gmsh with tets round an embedded square, in groups that overlap and share a name."""
    occ, group = gmsh.model.occ, gmsh.model.addPhysicalGroup
    box, crack = occ.addBox(0, 0, 0, 1, 1, 1), occ.addRectangle(0.25, 0.25, 0.5, 0.5, 0.5)
    occ.synchronize()
    gmsh.model.mesh.embed(2, [crack], 3, box)
    group(3, [box], 1, "rock")
    group(3, [box], 2, "all")
    group(2, [crack], 3, "crack")
    group(2, [crack, 1], 4, "all")
    group(2, [2], 9)
    gmsh.option.setNumber("Mesh.MeshSizeMin", 0.5)
    gmsh.model.mesh.generate(3)
    return gmsh
