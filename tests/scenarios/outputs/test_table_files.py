"""Tables come back from their files to the last bit and the last letter."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios.outputs.table_files import read_csv, read_parquet, write_csv, write_parquet

WORDS = st.text("=+-@'\",;\r\n\t xé風", max_size=5)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    name=WORDS.map(lambda word: f"{word}.on"),
    rows=st.lists(st.tuples(WORDS, st.floats(allow_nan=False)), max_size=4),
)
def test_any_text_and_any_number_read_back_as_they_were(tmp_path_factory, name, rows):
    path = tmp_path_factory.getbasetemp() / "table.csv"
    table = {
        "message": np.array([word for word, _ in rows], dtype=object),
        name: np.array([number for _, number in rows]),
    }
    write_csv(table, path)
    np.testing.assert_equal(read_csv(path, text=["message"]), table)


def test_a_long_table_keeps_every_row_once(tmp_path):
    table = {"time": np.arange(40_000).astype("datetime64[s]"), "x": np.arange(40_000) / 7}
    write_csv(table, tmp_path / "long.csv")
    np.testing.assert_equal(read_csv(tmp_path / "long.csv"), table)
    write_parquet(table, tmp_path / "long.parquet")
    np.testing.assert_equal(read_parquet(tmp_path / "long.parquet"), table)


def test_columns_that_repeat_or_nearly_repeat_another_keep_their_own_numbers(tmp_path):
    table = {
        "a": np.array([0.1, 0.0, np.inf]),
        "count": np.array([1, 2, 3]),
        "same": np.array([0.1, 0.0, np.inf]),
        "signed": np.array([0.1, -0.0, np.inf]),
        "other": np.array([1e-7, np.nan, 12.0]),
    }
    write_csv(table, tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text().splitlines() == [
        "a,count,same,signed,other",
        "0.1,1,0.1,0.1,1e-7",
        "0,2,0,-0,nan",
        "inf,3,inf,inf,12",
    ]


def test_a_table_without_floats_is_written(tmp_path):
    write_csv({"count": np.array([1, 2])}, tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text() == "count\n1\n2\n"
