import cv2
import numpy as np

from htr.pixels.components import Components


def test_a_large_mask_is_measured_as_opencv_measures_it():
    mask = (np.random.default_rng(0).random((300, 400)) < 0.3).view(np.uint8)
    _, _, stats, centres = cv2.connectedComponentsWithStats(mask)
    found = Components.of(mask)
    boxes = np.column_stack([found.left, found.top, found.width, found.height, found.area])
    np.testing.assert_array_equal(boxes, stats[1:])
    np.testing.assert_allclose(np.column_stack([found.centre_x, found.centre_y]), centres[1:])
    assert len(Components.of(0 * mask)) == 0
