import importlib.util
import sys

import numba
import pytest

from lattices.compiling import compiled


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Compile a kernel as a new process would, with the cache in a folder of its own."""
    source = tmp_path / "a_kernel.py"
    source.write_text("def width(mask):\n    return mask.bit_length() + mask.bit_count()\n")
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))

    def load():
        spec = importlib.util.spec_from_file_location("a_kernel", source)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "a_kernel", module)
        spec.loader.exec_module(module)
        kernel = compiled(module.width, "(int64,)")
        assert [kernel(mask) for mask in (0, 5, 2**62)] == [0, 5, 64]
        return bool(kernel.args[0].stats.cache_hits)

    return load


def test_the_second_run_uses_the_cache(load):
    assert [load(), load()] == [False, True]


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "sha256"])
def test_a_damaged_cache_is_rebuilt(load, tmp_path, suffix):
    load()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)
    assert [load(), load()] == [False, True]


def test_a_cache_that_cannot_be_written_only_costs_time(load, tmp_path):
    load()
    (path,) = tmp_path.rglob("*.nbi")
    path.unlink()
    path.mkdir()
    assert [load(), load()] == [False, False]
