"""Mesh files keep their groups, or say why not. meshes/README.md describes the files."""

import sys
from pathlib import Path

import meshio
import numpy as np
import pytest

import pdebook as pb

FILES = Path(__file__).parent / "meshes"
SLAB = FILES / "slab-4.1-text.msh"


def check_slab(mesh, left="left", right="right", steel="steel"):
    """Layers of conductivity 1 and 4 in series pass 100 / (1 + 1/4)."""
    k = pb.Regions(1, [(mesh.region(steel), 4)])
    slab = pb.Problem(mesh.domain, {left: 100, right: 0, "*": pb.Insulated()}, conductivity=k)
    u = pb.fem.solve(slab, mesh=mesh, degree=mesh.degree)
    assert (u.heat_flow(left), u.heat_flow(right), u(1, 0.3)) == pytest.approx((80, -80, 20))


def edited(tmp_path, name, *changes):
    text = (FILES / name).read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (tmp_path / name).write_text(text)
    return tmp_path / name


@pytest.mark.parametrize(
    "name",
    [
        "slab-2.2-text.msh",
        "slab-4.1-text.msh",
        "slab-4.1-binary.msh",
        "slab-parametric-2.2-text.msh",
        "slab-parametric-2.2-binary.msh",
        "slab-parametric-4.1-text.msh",
        "slab-parts-4.1-binary.msh",
        "slab-quad4.msh",
        "slab-quad8.msh",
        "slab-quad9.inp",
        "slab.inp",
        "slab.med",
    ],
)
def test_signed_and_overlapping_groups(name):
    if name.endswith(".med"):
        pytest.importorskip("h5py")
    mesh = pb.fem.read_mesh(FILES / name)
    check_slab(mesh)
    assert mesh.region("wall").area == pytest.approx(2)
    u = pb.fem.solve(pb.Problem(mesh.domain, {"all": 0}, source=3), mesh=mesh, degree=2)
    assert (u.heat_flow("all"), u(0, 0.2), u(1.5, 1)) == pytest.approx((-6, 0, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "groups"),
    [
        ("slab-save-all-4.1-binary.msh", ()),
        ("slab-numbers-4.1-text.msh", ("11", "12", "22")),
        ("slab-references.mesh", ("11", "12", "22")),
        ("slab-one-name-2.2-text.msh", ("left", "right", "right")),
        ("slab-one-name-4.1-text.msh", ("left", "right", "right")),
        ("slab-one-name-4.1-text.msh", ("1", "2", "right")),
        ("touching.msh", ()),
        ("touching-quadratic.msh", ()),
        ("touching.inp", ()),
    ],
)
def test_groups_are_kept(name, groups):
    check_slab(pb.fem.read_mesh(FILES / name), *groups)


@pytest.mark.parametrize(
    ("name", "whole"), [("slab-numbers-4.1-text.msh", "13"), ("slab-references.mesh", "edge")]
)
def test_a_name_within_another_keeps_its_condition(name, whole):
    mesh = pb.fem.read_mesh(FILES / name)
    slab = pb.Problem(mesh.domain, {whole: pb.Insulated(), "11": 100, "12": 0})
    assert pb.fem.solve(slab, mesh=mesh).heat_flow("11") == pytest.approx(50)
    heated = pb.Problem(mesh.domain, {whole: pb.Flux(1)}, reaction=1)
    assert pb.fem.solve(heated, mesh=mesh).heat_flow(whole) == pytest.approx(6)


def test_overlapping_names_in_other_calls():
    mesh = pb.fem.read_mesh(SLAB)
    assert mesh.domain.edges == ("left", "right", "rest of all")
    assert np.nansum(np.hypot(*np.diff(mesh.domain.outline("all"), axis=0).T)) == pytest.approx(6)
    drum = pb.Problem(mesh.domain, {"all": 0})
    lowest = pb.fem.modes(drum, mesh=mesh, count=1, degree=2).eigenvalues[0]
    assert lowest == pytest.approx(1.25 * np.pi**2, rel=0.02)
    assert pb.fd.solve(drum.replace(source=3), 0.25).heat_flow("all") == pytest.approx(-6)
    with pytest.raises(ValueError, match="no condition for 'rest of all'"):
        pb.Problem(mesh.domain, {"left": 1, "right": 0})


def test_names_that_partly_overlap_must_agree():
    edges = {"a": [(0, 1), (1, 2)], "b": [(1, 2), (2, 0)], "c": [(1, 0), (2, 1)]}
    mesh = pb.fem.Mesh([(0, 0), (4, 0), (0, 3)], [(0, 1, 2)], edges=edges)
    with pytest.raises(ValueError, match="'a' and 'b' overlap.*'a & b & c'"):
        pb.Problem(mesh.domain, {"a": 1, "b": 2})
    with pytest.raises(ValueError, match="'a' and 'c' .* different conditions"):
        pb.Problem(mesh.domain, {"a": 1, "c": 2, "*": 0})
    for shared, flows in [({"a & b & c": pb.Flux(7)}, (4 + 35, 35 + 6)), ({}, (4 + 5, 5 + 3))]:
        boundary = {"a": pb.Flux(1), "b": pb.Flux(2 if shared else 1), **shared}
        u = pb.fem.solve(pb.Problem(mesh.domain, boundary, reaction=1), mesh=mesh)
        assert (u.heat_flow("a"), u.heat_flow("b")) == pytest.approx(flows)


def test_a_signed_tag_that_meshio_has_read():
    source = meshio.gmsh.read(SLAB)
    check_slab(pb.fem.read_mesh(source))


def test_groups_that_the_file_has_lost():
    with pytest.warns(UserWarning, match="'left', 'right', 'steel'.*SaveAll.*format 4.1"):
        mesh = pb.fem.read_mesh(FILES / "slab-save-all-2.2-text.msh")
    with pytest.raises(ValueError, match="'11'.*No groups of curves.*format 4.1"):
        pb.Problem(mesh.domain, {"11": 0, "*": 1})


def test_signed_groups_that_med_has_lost():
    pytest.importorskip("h5py")
    with pytest.warns(UserWarning, match="reversed members.*Remove the minus signs"):
        pb.fem.read_mesh(FILES / "slab-signed.med")


def test_a_curve_inside_is_no_edge(tmp_path):
    with pytest.raises(ValueError, match="The curve 'joint' is not on the mesh's boundary"):
        pb.Problem(pb.fem.read_mesh(FILES / "wall-4.1-text.msh").domain, {"joint": 1, "*": 0})
    inner = "*ELEMENT, type=T3D2, ELSET=LEFT\n99, 2, 9\n*ELSET,ELSET=right"
    mesh = pb.fem.read_mesh(edited(tmp_path, "slab.inp", ("*ELSET,ELSET=right", inner)))
    with pytest.warns(UserWarning, match="Part of the curve 'left' is not on"):
        pb.Problem(mesh.domain, {"left": 1, "*": 0})


@pytest.mark.parametrize(
    "changes",
    [
        *([("CPS3", kind)] for kind in ("CPE3", "cpe3h", "DC2D3", "CAX3", "DCAX3", "S3R")),
        [(", ELSET=Line1", ""), ("Surface2", "STEEL"), ("*ELSET,ELSET=steel", "*NSET,NSET=n")],
        [("ELSET=left\n5, 6, ", "ELSET=left\nLine4, line5")],
        [("ELSET=left\n5, 6, ", "ELSET=left, generate\n5, 6")],
        [("*NODE", "*Part\n*Node"), ("*ELSET,ELSET=all", "*End Instance\n*Node\n1, 9, 9\n*Step")],
    ],
    ids=lambda changes: changes[0][1],
)
def test_abaqus_files(tmp_path, changes):
    mesh = pb.fem.read_mesh(edited(tmp_path, "slab.inp", *changes))
    check_slab(mesh, steel="steel" if "steel" in mesh.regions else "STEEL")


def test_an_abaqus_file_that_includes_its_mesh(tmp_path):
    edited(tmp_path, "slab.inp")
    (tmp_path / "job.inp").write_text("*Include, input=slab.inp\n*Nset, nset=hot\n1, 7, 6\n")
    mesh = pb.fem.read_mesh(tmp_path / "job.inp")
    check_slab(mesh)
    with pytest.raises(ValueError, match="'hot' holds no line elements"):
        pb.Problem(mesh.domain, {"hot": 1, "*": 0})


def test_curved_quadrilaterals():
    mesh = pb.fem.read_mesh(FILES / "ring-quad9.msh")
    pipe = pb.Problem(mesh.domain, {"inner": 1, "outer": 0, "*": pb.Insulated()})
    flow = pb.fem.solve(pipe, mesh=mesh, degree=2).heat_flow("inner")
    assert flow == pytest.approx(np.pi / 2 / np.log(2), rel=1e-3)


@pytest.mark.parametrize("corners", [[0, 1, 2, 3], [1, 2, 3, 0], [3, 2, 1, 0], [2, 1, 0, 3]])
def test_a_dart_is_cut_along_its_longer_diagonal(corners):
    dart = meshio.Mesh([(0, 0), (9, -1), (8, 0), (9, 1)], [("quad", [corners])])
    assert pb.fem.read_mesh(dart).domain.area == pytest.approx(8)


def test_xdmf_and_its_second_file(tmp_path):
    pytest.importorskip("h5py")
    meshio.gmsh.read(FILES / "slab-2.2-text.msh").write(tmp_path / "slab.xdmf")
    check_slab(pb.fem.read_mesh(tmp_path / "slab.xdmf"), "1", "2", "5")  # XDMF keeps no names
    (tmp_path / "slab.h5").unlink()
    with pytest.raises(ValueError, match="second file, which is missing.*slab.h5"):
        pb.fem.read_mesh(tmp_path / "slab.xdmf")


@pytest.mark.parametrize("name", ["wall-2.2-text.msh", "pipe-quadratic.msh"])
def test_xdmf_that_meshio_misreads(tmp_path, name):
    pytest.importorskip("h5py")
    source = meshio.gmsh.read(FILES / name)
    meshio.Mesh(source.points, source.cells).write(tmp_path / "a.xdmf", data_format="XML")
    with pytest.raises(ValueError, match="meshio misreads.*Save only its triangles"):
        pb.fem.read_mesh(tmp_path / "a.xdmf")


def test_without_h5py(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    (tmp_path / "a.xdmf").write_text(
        '<Xdmf Version="3.0"><Domain><Grid><Geometry GeometryType="XY"><DataItem Format="HDF" '
        'Dimensions="3 2">a.h5:/data0</DataItem></Geometry></Grid></Domain></Xdmf>'
    )
    for path in (FILES / "slab.med", tmp_path / "a.xdmf"):
        with pytest.raises(ValueError, match="needs the package h5py. Run: pip install h5py"):
            pb.fem.read_mesh(path)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("slab-4.0-text.msh", [], "format 4, which cannot be read"),
        ("slab-4.1-text.msh", [("\n24 4 5 12", "\n24 4 5 0")], "damaged"),
        ("slab-4.1-text.msh", [("\n9 24 1 24", "\n8 24 1 24")], "damaged"),
        ("slab.inp", [("CPS3", "C3D4")], "type C3D4"),
        ("slab.inp", [("*NODE", "*Instance\n*Instance\n*NODE")], "several parts"),
        ("slab.inp", [("24, 4, 5, 12", "24, 4, 5, 77")], "needs 77"),
        ("slab.inp", [("7, 0, 0.5", "7, 0, half")], "'half' where a number belongs"),
        ("slab.inp", [("*NODE", "*Include, input=gone.inp\n*NODE")], "gone.inp.*missing"),
        ("touching-unequal.msh", [], "x = 1, .*nodes do not match.*Coherence"),
        ("disc-in-hole.msh", [], "nodes do not match.*Coherence"),
        ("disc-on-plate.msh", [], "overlap.*BooleanFragments"),
    ],
)
def test_true_reasons(tmp_path, name, changes, words):
    with pytest.raises(ValueError, match=words):
        pb.fem.read_mesh(edited(tmp_path, name, *changes))
