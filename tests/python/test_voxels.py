"""Images and cell fields, against exact solutions."""

import gzip
import struct

import numpy as np
import pytest

import anisotet

ENDS = [{"on": "xmin", "value": 1}, {"on": "xmax", "value": 0}]
FIELD = [{"diffusion": {"field": "value"}}]
ROW = np.array([1.0, 4, 2, 8])


def solved(file, material=FIELD, **mesh):
    case = {"mesh": {"file": str(file)} | mesh, "material": material, "boundary": ENDS}
    return anisotet.solve(case | {"adapt": {"tolerance": 0.01}})


def flow(*arguments, **more):
    return solved(*arguments, **more).summary["outflow"]["xmax"]


def nifti(values, affine=None, quaternion=None, spacing=(1, 1, 1), intent=0, order="<"):
    header = bytearray(352)
    for offset, form, fields in [
        (0, "i", [348]),
        (40, "8h", [values.ndim, *values.shape, *[1] * (7 - values.ndim)]),
        (68, "2h", [intent, 64]),
        (76, "4f", [1, *spacing]),
        (108, "f", [352]),
        (252, "2h", [quaternion is not None, affine is not None]),
        (256, "3f", quaternion or [0] * 3),
        (280, "12f", np.zeros(12) if affine is None else np.ravel(affine)),
        (344, "4s", [b"n+1"]),
    ]:
        struct.pack_into(order + form, header, offset, *fields)
    return bytes(header) + values.astype(order + "f8").tobytes("F")


@pytest.mark.parametrize("form", ["<f8", ">f4", "u1", "<i8"])
@pytest.mark.parametrize("order", "CF")
def test_an_array_is_x_y_z_in_any_type_and_order(form, order, tmp_path):
    np.save(
        tmp_path / "a.npy",
        np.array(np.broadcast_to(ROW[:, None, None], (4, 3, 2)), form, order=order),
    )
    assert flow(tmp_path / "a.npy", spacing=[2, 1, 5]) == pytest.approx(30 / (2 / ROW).sum())


def test_labels_are_regions_and_a_mask_takes_voxels_out(tmp_path):
    labels = np.array([[3, 3, 0], [7, 7, 0], [3, 3, 3]], "i2")[:, :, None]
    np.save(tmp_path / "a.npy", labels)
    np.save(tmp_path / "mask.npy", labels * 0 + np.array([1, 0, 0])[:, None] > 0)
    materials = [{"region": 3, "diffusion": 1}, {"region": 7, "diffusion": 4}]
    assert flow(tmp_path / "a.npy", materials, mask=str(tmp_path / "mask.npy")) == pytest.approx(
        1 / 2.25
    )
    assert 2 / 2.25 < flow(tmp_path / "a.npy", materials, mask=True) < 2 / (1.25 + 2 / 3)


def test_pores_that_touch_along_an_edge_pass_nothing(tmp_path):
    np.save(tmp_path / "a.npy", np.array([[1, np.nan], [np.nan, 1]]))
    assert flow(tmp_path / "a.npy") == 0


@pytest.mark.parametrize(
    "placing",
    [
        {"affine": [[0, 2, 0, 1], [-3, 0, 0, 0], [0, 0, 1, 0]], "order": ">"},
        {"quaternion": [0, 0, -(0.5**0.5)], "spacing": (3, 2, 1)},
    ],
)
def test_a_nifti_image_is_turned_with_its_tensors(placing, tmp_path):
    # The image's second axis runs along x. Its tensors are xx, xy, yy, xz, yz, zz.
    tensors = np.zeros((2, 4, 1, 1, 6)) + np.array([5, 0, 0, 0, 0, 7])
    tensors[..., 2] = ROW[:, None, None]
    (tmp_path / "a.nii.gz").write_bytes(gzip.compress(nifti(tensors, intent=1005, **placing)))
    assert flow(tmp_path / "a.nii.gz") == pytest.approx(6 / (2 / ROW).sum(), rel=1e-5)


def test_six_components_need_their_order(tmp_path):
    (tmp_path / "a.nii").write_bytes(nifti(np.ones((2, 1, 1, 1)) * [0, 0, 0, 2, 3, 5]))
    with pytest.raises(anisotet.InputError, match="does not say which is which"):
        flow(tmp_path / "a.nii")
    assert flow(tmp_path / "a.nii", components="xy xz yz zz xx yy") == pytest.approx(1.5)


@pytest.mark.parametrize(("data", "extent"), [("Cell", "0 4 0 1 0 1"), ("Point", "0 3 0 0 0 0")])
def test_a_vti_image_has_its_values_on_cells_or_points(data, extent, tmp_path):
    (tmp_path / "a.vti").write_text(
        '<VTKFile type="ImageData"><ImageData Origin="5 0 0" Spacing="2 3 1">'
        f'<Piece Extent="{extent}">'
        f'<{data}Data><DataArray type="Float32" Name="value" format="ascii">1 4 2 8</DataArray>'
        f"</{data}Data></Piece></ImageData></VTKFile>"
    )
    solution = solved(tmp_path / "a.vti")
    assert solution.summary["outflow"]["xmax"] == pytest.approx(3 / (2 / ROW).sum())
    assert solution.mesh.points[:, 0].min() == (5 if data == "Cell" else 4)


def test_a_truncated_image_is_refused(tmp_path):
    np.save(tmp_path / "a.npy", np.ones((4, 4, 4)))
    whole = {"a.npy": (tmp_path / "a.npy").read_bytes(), "a.nii": nifti(np.ones((4, 4, 4)))}
    for name, data in (whole | {"a.nii.gz": gzip.compress(whole["a.nii"])}).items():
        (tmp_path / name).write_bytes(data[:-9])
        with pytest.raises(anisotet.InputError, match="truncated"):
            anisotet.read(tmp_path / name)


def test_a_cell_field_keeps_its_jumps_and_merges_the_rest(tmp_path):
    # By Keller's duality, a square of four such quarters conducts as the root of their product.
    np.save(
        tmp_path / "a.npy", np.kron([[1.0, 4], [4, 1]], np.ones((20, 20)))[:, :, None].repeat(3, 2)
    )
    summary = solved(tmp_path / "a.npy").summary
    bracket = summary["accuracy"]["bracket"]
    assert summary["accuracy"]["met"]
    assert bracket["lower"] <= 3 * 2 <= bracket["upper"] < 1.03 * bracket["lower"]
    solution = anisotet.solve(
        {"mesh": {"file": str(tmp_path / "a.npy")}, "material": FIELD, "boundary": ENDS}
        | {"adapt": {"elements": 2000, "metric": "adap"}, "solver": {"order": 2}}
    )
    assert solution.summary["elements"] < 2200
    assert solution.summary["outflow"]["xmax"] == pytest.approx(6, rel=0.01)
