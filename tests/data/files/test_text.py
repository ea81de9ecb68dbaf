"""Text tables as people save them."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from gimspg.data.files import FileError, ReadOptions, read

NAN = np.nan
CLEAN = "name,höhe,mass,score\nZoë,1.75,1234.5,-3\nBob,1.8,,4\nAnn Lee,1.62,2500,5\n"
VALUES = [[1.75, 1234.5, -3], [1.8, NAN, 4], [1.62, 2500, 5]]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
HEAD, BODY = CLEAN.split("\n", 1)

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
SPELLINGS = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2),
    "no last line end": CLEAN.strip(),
    "ctrl-z": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": SEMICOLONS,
    "grouped by points": SEMICOLONS.replace("1234", "1.234").replace("2500", "2.500"),
    "grouped by spaces": SEMICOLONS.replace("1234", "1\u202f234").replace("2500", "2 500"),
    "grouped by commas": CLEAN.replace("1234.5", '"1,234.5"').replace("2500", '"2,500"'),
    "excel's hint": "sep=;\n" + SEMICOLONS,
    "padded": CLEAN.replace(",", " , "),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "whitespace": CLEAN.replace(",,", ",NA,").replace("Ann Lee", '"Ann Lee"').replace(",", " \t "),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n"),
    "rows of delimiters": CLEAN.replace("\n", "\n,,,\n"),
    "title": "Survey of 2024\n\n" + CLEAN,
    "padded title": "Survey,,,\nYear,2024,,\n" + CLEAN,
    "title with commas": "Heights, masses; scores\n" + SEMICOLONS,
    "units": f"{HEAD}\n,m,kg,points\n{BODY}",
    "some units": f"{HEAD}\n,m,,\n{BODY}",
    "no units": f"{HEAD}\n,-,-,-\n{BODY}",
    "comments": "# made today\n" + CLEAN.replace("Bob", "# checked, twice\nBob"),
    "total and footnote": CLEAN + "Total,5.17,3734.5,6\nSource: us,,,\n",
    "no corner cell": CLEAN.removeprefix("name,"),
    "other spellings": CLEAN.replace("-3", "\u22123").replace("2500", "+2.5E3"),
    **{
        f"missing as {word}": CLEAN.replace(",,", f",{word},")
        for word in ["NA", "NaN", "nan", "N/A", "#N/A", "null", "NULL", "?", "-", " "]
    },
}


def table(text, **options):
    return read(text.encode(), "data.csv", ReadOptions(**options))


def assert_is_clean(found):
    assert_array_equal(found.matrix, VALUES)
    assert found.header == ("höhe", "mass", "score")
    assert found.row_labels == ("Zoë", "Bob", "Ann Lee")


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings(encoding):
    assert_is_clean(read(CLEAN.encode(encoding), "data.csv"))


@pytest.mark.parametrize("form", SPELLINGS)
def test_spellings_read_alike_and_what_was_understood_reads_alike_again(form):
    data = SPELLINGS[form].encode()
    found = read(data, "data.csv")
    assert_is_clean(found)
    assert_is_clean(read(data, "data.csv", found.understood))


def test_a_guessed_code_page_is_announced_and_can_be_corrected():
    russian = read("город,рост,масса\nМосква,1,2\nКазань,3,4\n".encode("cp1251"), "a.csv")
    assert russian.row_labels == ("Москва", "Казань")
    assert "cp1251" in russian.notes[0]
    polish = "x,a,b\nŁódź,1,2\nKraków,3,4\n".encode("cp1250")
    assert read(polish, "a.csv", ReadOptions(encoding="cp1250")).row_labels[0] == "Łódź"


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("separator", [",", "\t", " "])
def test_header_or_none_and_labels_or_none(header, index, separator):
    frame = pd.DataFrame(VALUES, index=["a", "b", "c"], columns=["x", "y", "z"])
    found = table(frame.to_csv(header=header, index=index, sep=separator, na_rep="NA"))
    assert_array_equal(found.matrix, VALUES)
    assert found.header == (("x", "y", "z") if header else None)
    assert found.row_labels == (("a", "b", "c") if index else None)


@pytest.mark.parametrize("index", [True, False])
def test_the_counting_names_of_pandas_are_not_data(index):
    assert_array_equal(table(pd.DataFrame(VALUES).to_csv(index=index)).matrix, VALUES)


@pytest.mark.parametrize("delimiter", [" ", ","])
def test_savetxt_with_its_commented_header(delimiter):
    text = io.StringIO()
    np.savetxt(text, VALUES, delimiter=delimiter, header=delimiter.join("xyz"))
    found = table(text.getvalue())
    assert_array_equal(found.matrix, VALUES)
    assert found.header[1:] == ("y", "z")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,2,3\n2,4,6\n", [[1, 2, 3], [2, 4, 6]]),
        ("0,1,2\n3,4,5\n", [[0, 1, 2], [3, 4, 5]]),
        (",2,3\n2,4,6\n", [[NAN, 2, 3], [2, 4, 6]]),
        ("NA,NA\n1,2\n", [[NAN, NAN], [1, 2]]),
        ("country,2019,2020\nNA,1,2\nFR,3,4\n", [[1, 2], [3, 4]]),
        ("id,a,b\n17,1,2\n42,3,4\n", [[1, 2], [3, 4]]),
        ("x,a,b\nann,,\nbob,3,4\ncy,,\n", [[NAN, NAN], [3, 4], [NAN, NAN]]),
        ("date,a,b\n2024-01-01,1,2\n2024-01-02,3,4\n", [[1, 2], [3, 4]]),
        ("sample 1\t2\t3\nsample 2\t5\t6\n", [[2, 3], [5, 6]]),
        ("1,5 2,5\n3,5 4\n", [[1.5, 2.5], [3.5, 4]]),
        ("1,5;2,5\n3,5;4,5\n", [[1.5, 2.5], [3.5, 4.5]]),
        ('"1,5","2,5"\n"3,5",4\n', [[1.5, 2.5], [3.5, 4]]),
        ("1.234,2.345\n3.456,4.567\n", [[1.234, 2.345], [3.456, 4.567]]),
        ("Title\n1,2\n3,4\n", [[1, 2], [3, 4]]),
        ("My data\n1 2 3\n4 5 6\n", [[1, 2, 3], [4, 5, 6]]),
        ("Results of the first run\n1 2 3\n4 5 6\n", [[1, 2, 3], [4, 5, 6]]),
        ("# made today\n1 2 3\n4 5 6\n", [[1, 2, 3], [4, 5, 6]]),
        ('"V1" "V2"\n"1" 5 6\n"2" 7 8\n', [[5, 6], [7, 8]]),
    ],
)
def test_forms_that_invite_a_misreading(text, values):
    assert_array_equal(table(text).matrix, values)


def test_a_column_of_text_is_set_aside_with_a_note():
    found = table("a,b,species\n1,2,setosa\n3,4,virginica\n")
    assert_array_equal(found.matrix, [[1, 2], [3, 4]])
    assert any("'species'" in note for note in found.notes)


def test_frame_and_titles():
    found = table("Survey\n" + CLEAN)
    assert found.title_rows == ("Survey",)
    assert found.to_frame().equals(pd.read_csv(io.StringIO(CLEAN), index_col=0).astype(float))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\n\n" + CLEAN.replace("1.8", "1.8x"), r"Row 5, column 2: '1.8x' is not a number"),
        (CLEAN.replace("1.8", "1e999"), "Row 3, column 2 is infinite"),
        (CLEAN.replace("1.8", '"1,8"'), "Row 3, column 2: '1,8' has another decimal mark"),
        ("1,oops,3\n4,5,6\n7,8,9\n", "Row 1, column 2.*header option"),
        ("1,2,3\noops,5,6\n7,8,9\n", "Row 2, column 1.*row labels option"),
        ("1,2,3\n4,5,6\n#OOPS!,8,9\n", "Row 3, column 1"),
        ("a;b\n1,234;5\n2,345;6\n", "Row 2, column 1: '1,234' could be 1234 or 1.234"),
        ("a;b\n1.234;5\n2.345;6\n", "Row 2, column 1: '1.234' could be 1.234 or 1234"),
        ("oil,400,410,420\nolive,.1,.2,.3\ncorn,.3,.2,.1\n", "Row 1, column 2.*header option"),
        ("a,b,c\n1,2,5%\n3,4,6%\n5,6,0.07\n", "Row 4, column 3: '0.07'"),
        ("a,b,c\n$5,1,2\n€6,3,4\n€7,5,6\n", r"Row 2, column 1: '\$5'"),
        ("a,b,c\n1,2,5 kg\n3,4,6 kg\n", "Row 2, column 3: '5 kg'"),
        ("1,2,3\n4,5,6\n7,8", "Row 3 has 2 cells where the others have 3"),
        ("1,2,3\n4,5,6,7\n7,8,9\n", "Row 2 has 4 cells"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "Row 1 has 2 names for 4 columns"),
        ('a,b\n1,2\n"3,4\n5,6\n', "Row 3 has a quotation mark"),
        ("a,b\n", "No numbers"),
        ("1\n2\n3\n", "Fewer than two columns"),
        ("a,b\n1,2\n", "Fewer than two rows"),
    ],
)
def test_refusals_name_the_place(text, message):
    with pytest.raises(FileError, match=message):
        table(text)


def test_a_stray_byte_does_not_garble_utf8():
    with pytest.raises(FileError, match="Row 3 is not valid utf-8"):
        read(CLEAN.replace("Ann", "Ånn").encode().replace(b"Bob", b"B\xf6b"), "data.csv")


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("1,234;5\n2,345;6\n", {"decimal": ","}, [[1.234, 5], [2.345, 6]]),
        ("1,234;5\n2,345;6\n", {"decimal": "."}, [[1234, 5], [2345, 6]]),
        ("9,7\n1,2\n3,4\n", {"header": True}, [[1, 2], [3, 4]]),
        ("2019,2020\n3,4\n", {"header": False}, [[2019, 2020], [3, 4]]),
        ("9,1,2\n7,3,4\n", {"row_labels": True}, [[1, 2], [3, 4]]),
        ("id,a\n1,2\n3,4\n", {"row_labels": False}, [[1, 2], [3, 4]]),
        ("1:2\n3:4\n", {"delimiter": ":"}, [[1, 2], [3, 4]]),
        ("2 2 4\n1 2\n3 4\n", {"skip_rows": 1}, [[1, 2], [3, 4]]),
    ],
)
def test_options_overrule_detection(text, options, values):
    assert_array_equal(table(text, **options).matrix, values)


@pytest.mark.parametrize(
    "options", [{"delimiter": "ab"}, {"decimal": ";"}, {"encoding": "base64"}, {"slice": -1}]
)
def test_impossible_options(options):
    with pytest.raises(FileError):
        ReadOptions(**options)
