import io

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name

from htr.images import open_colour_pages
from tests.images.pictures import scribble


def signed_form(field_type, flags):
    pdf = pikepdf.new()
    page = pdf.add_blank_page(page_size=(144, 144))
    ink = pdf.make_stream(scribble(200, 100).tobytes(), Subtype=Name.Image, Width=200, Height=100)
    ink.ColorSpace, ink.BitsPerComponent = Name.DeviceGray, 8
    look = pdf.make_stream(b"72 0 0 36 0 0 cm /Ink Do", Subtype=Name.Form, BBox=[0, 0, 72, 36])
    look.Resources = Dictionary(XObject=Dictionary(Ink=ink))
    field = Dictionary(Type=Name.Annot, Subtype=Name.Widget, FT=field_type, Ff=flags, T="name", F=4)
    field.Rect, field.AP = [0, 108, 72, 144], Dictionary(N=look)
    page.Annots = [pdf.make_indirect(field)]
    pdf.Root.AcroForm = Dictionary(Fields=list(page.Annots))
    file = io.BytesIO()
    pdf.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("field_type", "flags"), [(Name.Sig, 0), (Name.Btn, 1 << 16), (Name.Tx, 0)]
)
def test_writing_in_a_field_is_drawn_without_a_tint(field_type, flags):
    (page,) = open_colour_pages(signed_form(field_type, flags))
    expected = np.asarray(scribble(200, 100).convert("RGB"), int)
    assert np.abs(page[:100, :200] - expected).mean() < 1
