"""The steps from the image to its lines."""

import streamlit as st

from htr.app.readers import heavy_work
from htr.app.state.items import Item
from htr.app.state.pictures import shrunk, to_data_url
from htr.app.state.sheets import Sheet
from htr.reader import Reader

_LONGEST_SIDE = 1600


def show_layout(item: Item, sheet: Sheet, reader: Reader, _line: int) -> None:
    # Keeping them for every page would cost more than finding them again.
    if (steps := sheet.panels.get("steps")) is None:
        with st.spinner("Finding the layout again…"), heavy_work:
            alone = reader.with_options(second_opinion=False)
            (page,) = alone.analyse(item.pixels(sheet), item.name, keep_steps=True).pages
            steps = sheet.panels["steps"] = {
                title: to_data_url(shrunk(step, _LONGEST_SIDE), "jpeg")
                for title, step in page.layout.steps.items()
            }
    if not steps:
        st.caption("This image took no steps.")
        return
    columns = st.columns(2)
    for place, (title, url) in enumerate(steps.items()):
        if place and place % 2 == 0:
            columns = st.columns(2)
        columns[place % 2].image(url, f"{place + 1}. {title}")
