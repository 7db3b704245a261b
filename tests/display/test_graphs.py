"""Line graphs in text."""

from tui2048.display import graphs


def test_a_level_line_lies_at_its_height():
    assert graphs.line([10, 10], 3, 2, 10) == ["⠉⠉⠉", "   "]
    assert graphs.line([0] * 100, 3, 2, 10) == ["   ", "⣀⣀⣀"]


def test_a_steep_line_is_unbroken():
    assert all(row.strip() for row in graphs.line([0, 0, 9, 9], 2, 6, 9))


def test_the_first_and_last_values_stand_at_the_ends():
    assert [graphs.column_of(place, 500, 30) for place in (0, 499)] == [0, 29]


def test_an_axis_drops_its_middle_label_where_there_is_no_room():
    labels = graphs.counting(1, 2001)
    assert graphs.spread(labels, 20).split() == ["1", "1,001", "2,001"]
    assert graphs.spread(labels, 10) == "1    2,001"
