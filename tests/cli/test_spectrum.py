import pytest
import xarray as xr


def test_tbc_np_with_the_papers_settings(tbc):
    assert tbc("spectrum --boundary TBC-NP --output s.nc")[0] == 0
    spectrum = xr.load_dataset("s.nc")
    assert spectrum.abscissa.item() == pytest.approx(-1.0314e-3, abs=1e-7)
    assert spectrum.sizes["mode"] == 260**2
    assert spectrum.max_propagator_norm.item() == pytest.approx(1, abs=1e-7)


def test_hf_cp_takes_a_small_grid_and_refuses_a_large_one(tbc):
    assert tbc("spectrum --boundary HF-CP --output s.nc")[0] == 0
    assert abs(xr.load_dataset("s.nc").abscissa) < 1e-10
    status, message = tbc("spectrum --boundary HF-CP --points 200 200 --output s.nc")
    assert status == 2
    assert "--points: HF-CP's generator is too large" in message
