import pytest

from mtilib.cli.table import Request, read_column

VALUES = [12.5, -3.25, 1234.5, 7.0]
CLEAN = "site,Blei µg\na,12.5\nb,-3.25\nc,1234.5\nd,7\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **flags):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        read.notes = []
        return read_column(str(path), Request(**flags), read.notes.append).values.tolist()

    return read


@pytest.mark.parametrize("column", [None, " blei  µG"])
@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(e)
            for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n", "\n,\n")),
        *(CLEAN.replace(",", d) for d in (";", "\t", "|", " , ")),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Lab results, March 2026\n\n" + CLEAN,
        "Report 7,\n" + CLEAN,
        "# exported\n" + CLEAN + "# end\n",
        CLEAN.replace("µg\n", "µg\n,(per litre)\n"),
        CLEAN.replace("1234.5", '"1,234.5"').replace("-", "−"),
        CLEAN.replace("1234.5", "1.2345E+03"),
        CLEAN + "Total,1250.75\n",
        CLEAN + ",\nMean:,312.7\nSD,614\nN,4\n\n\n",
        "Blei µg\n12,5\n-3,25\n1.234,5\n7\n",
        "Blei µg\n12,5\n-3,25\n1\xa0234,5\n7,0\n",
        'Blei µg\n"12,5"\n"-3,25"\n"1234,5"\n7\n',
        "Blei µg\n12.5\n-3.25\n1,234.5\n7\nTotal 1250.75\n",
    ],
)
def test_same_as_the_clean_file(read, content, column):
    assert read(content, column=column) == VALUES


@pytest.mark.parametrize(
    ("content", "flags", "values", "note"),
    [
        ("12,5\n3,25\n", {}, [12.5, 3.25], "--delimiter ,"),
        ("12,5\n3,25\n", {"delimiter": ",", "column": "2"}, [5, 25], "no header"),
        ("Weight, kg\n12,5\n3\n4,5\n", {}, [12.5, 3, 4.5], "one number"),
        ("y,ok\nNA,Y\n1,Y\n2,N\n", {"column": "y"}, [1, 2], ""),
        ("lot,y\n1,44\n2,45\n", {"column": "y"}, [44, 45], ""),
        ("  x   y\n  1   2.5\n 10   3.5\n", {"column": "y"}, [2.5, 3.5], ""),
        ("y\nNA\n1\n\n#N/A\n2\n", {}, [1, 2], "left out 3 empty"),
        ("y\n1,234\n5,678\n", {"decimal": ","}, [1.234, 5.678], ""),
        ("y\n1,234\n5,678\n", {"decimal": "."}, [1234, 5678], ""),
        ("y\n1,234\n0,678\n", {}, [1.234, 0.678], ""),
        ("y\n857\n1,204\n", {}, [857, 1204], "as thousands"),
        ("y\n608.781\n569.670\n", {}, [608.781, 569.67], "decimal point"),
        ("x;y\n0,5;1.234\n1,5;2.345\n", {"column": "y"}, [1234, 2345], ""),
        ('"",y\n"1",5\n"2",6\n', {}, [5, 6], ""),
        ("site,2025,2026\na,1,2\nb,3,4\n", {"column": "2026"}, [2, 4], ""),
        ("grade,y\nAverage,1\nGood,2\nAverage,3\n", {}, [1, 2, 3], ""),
        ("state,y\nND,1\nSD,2\n", {}, [1, 2], ""),
        ("№;Вес\n1;2,5\n2;3\n".encode("cp1251"), {"column": "вес"}, [2.5, 3], "cp1251"),
        ("lot,y\n" + "a,1\n" * 1499 + "Total,1499\n" + ",\n" * 900, {}, [1] * 1499, "row 1501"),
    ],
)
def test_what_is_assumed_is_said(read, content, flags, values, note):
    assert read(content, **flags) == values
    assert note in " ".join(read.notes)


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("y\n1\n2\nbroken\n3\n", {}, "Row 4 holds 'broken'"),
        ("y\nbroken\n1\n2\n", {}, "Row 2 holds 'broken'"),
        ("Lead\nabout 12\n1\n2\n", {}, "Row 2 holds 'about 12'"),
        ("Lead\n#DIV/0!\n1\n2\n", {}, "Row 2 holds '#DIV/0!'"),
        ("y\n1\n1_000\n2\n", {}, "Row 3 holds '1_000'"),
        ("y\n1\ninf\n2\n", {}, "Row 3 holds 'inf'"),
        ("lot,y\na,1\nSubtotal,1\nb,2\nc,3\nd,4\n", {}, "Row 3.*total.*--skip 3-3"),
        ("y\n1\n1e999\n", {}, "too large"),
        ("y\n<0.5\n1\n2\n", {}, "Row 2.*detection limit.*bias"),
        ("ND\n1\n2\n", {}, "Row 1.*detection limit"),
        ("y\n1,234\n5,678\n", {}, "ambiguous.*--decimal comma"),
        ("x;y\na;1.234\nb;5.678\n", {}, "ambiguous"),
        ("1,608.5\n2,569.5\n", {}, "--delimiter none"),
        ("x;y\na;1.5\nb;2.5\nc;3,5\n", {}, "Row 4.*decimal mark"),
        ("x,y\na,1.5\nb,2,5\nc,3.5\nd,4.5\n", {"column": "y"}, "Row 3 has 3 cells"),
        ("a,b,c\n1,2,x\n3,4,y\n", {}, "Several columns hold numbers: 'a', 'b'. "),
        ("lot,strength\n1,2\n", {"column": "strenght"}, "Did you mean 'strength'"),
        ("y,y\n1,2\n", {"column": "y"}, "Columns 1 and 2"),
        ("a,b\nx,y\nz,w\n", {}, "No column holds"),
        ("y\nNA\nNA\n", {}, "no numbers"),
        ("y\n", {}, "no rows"),
        ("\n", {}, "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), {}, "not a text table"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (b"\xd0\xcf\x11\xe0", {}, "damaged"),
    ],
)
def test_errors_name_the_cause(read, content, flags, message):
    with pytest.raises(ValueError, match=message):
        read(content, **flags)


def test_an_open_quote_does_not_swallow_rows(read):
    with pytest.raises(ValueError, match="quote"):
        read('y,remark\n1,fine\n2,"12 inch\n3,fine\n4,fine\n', column="y")
