import bz2
import gzip
import io
import lzma
import zipfile

import pytest
from hypothesis import given

from setfdr.text.files import read_bytes, stem_and_suffix
from tests.saved import damaged, refusal, result_or_refusal, save

CONTENT = b"gene\tz\nTP53\t1.5\n" * 20


def zipped(content, names=("a.tsv",)):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in names:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


PACKERS = [lambda content: gzip.compress(content, mtime=0), bz2.compress, lzma.compress, zipped]


@pytest.mark.parametrize("pack", [bytes, *PACKERS])
def test_the_content_decides_the_packing(tmp_path, pack):
    assert read_bytes(save(tmp_path / "any.gz", pack(CONTENT))) == CONTENT


@pytest.mark.parametrize("pack", PACKERS)
def test_a_cut_off_archive_is_refused(tmp_path, pack):
    with refusal("f is damaged or cut off"):
        read_bytes(save(tmp_path / "f", pack(CONTENT)[:-12]))


@pytest.mark.parametrize("pack", PACKERS)
def test_damage_gives_bytes_or_a_refusal(tmp_path, pack):
    @given(damaged(pack(CONTENT)))
    def check(content):
        found = result_or_refusal(read_bytes, save(tmp_path / "f", content))
        assert found in (None, content) or CONTENT.startswith(found)

    check()


def test_an_archive_of_several_files_lists_them(tmp_path):
    with refusal("'a.tsv', 'b.tsv'", "name one file"):
        read_bytes(save(tmp_path / "f.zip", zipped(CONTENT, ["a.tsv", "b.tsv"])))


@pytest.mark.parametrize("path", ["absent.tsv", "~no-such-user/a.tsv", "a\0b", "x" * 5000])
def test_a_missing_file(path):
    with refusal("no such file"):
        read_bytes(path)


def test_a_folder(tmp_path):
    with refusal("is a folder"):
        read_bytes(tmp_path)


@pytest.mark.parametrize("name", ["c2.v7.gmt", "c2.v7.GMT.gz", "c2.v7.gmt.txt"])
def test_the_format_ending_is_found(name):
    assert stem_and_suffix(name) == ("c2.v7", ".gmt")
