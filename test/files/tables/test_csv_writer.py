import io

from rmfs_ros.files.tables.csv_writer import write_csv


def test_text_cannot_become_a_formula_but_numbers_stay_numbers():
    text = io.StringIO()
    write_csv(text, ["sku"], [["=1+1"], ["+1"], ["-1"], ["@x"], ["\t=1"], ["'=1"], ["it's"], [-1.5]])
    assert text.getvalue().split("\n")[1:-1] == ["'=1+1", "'+1", "'-1", "'@x", "'\t=1", "''=1", "it's", "-1.5"]
