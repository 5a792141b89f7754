"""Synthetic samples, whose map follows by hand."""

import numpy as np

from flumeloads.pipeline.output.report.run.event_figure import between_sensors, highest_in_cells


def test_a_spike_of_one_sample_keeps_its_height_and_its_cell():
    time_s = np.arange(1000) / 1000
    cells = highest_in_cells(time_s, 9.0 * (np.arange(1000) == 337)[None], np.linspace(0, 0.5, 6))
    assert cells.tolist() == [[0, 0, 0, 9, 0]]


def test_cells_between_samples_lie_on_their_line():
    cells = highest_in_cells(np.array([0.0, 1.0]), np.array([[0.0, 8.0]]), np.array([0.25, 0.5, 0.75]))
    assert cells.tolist() == [[3, 5]]


def test_a_dead_sensor_is_bridged_and_nothing_is_drawn_beyond_the_working_ones():
    cells = np.array([[0, 0, 0], [10, np.nan, 10], [4, 4, np.nan]])
    image = between_sensors(np.array([0.0, 1.0, 2.0]), cells, np.array([0.5, 1.5]))
    np.testing.assert_array_equal(image, [[5, 1, 5], [7, 3, np.nan]])
