"""A run's history, as a table and as a plot."""

import csv
from dataclasses import astuple, fields
from pathlib import Path

from matplotlib.figure import Figure

from htr.networks import model_folder
from htr.training.loop.checkpoint import Validation


def export_history(history: list[Validation], out: Path) -> None:
    with (out / model_folder.HISTORY_FILE).open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(column.name for column in fields(Validation))
        table.writerows(
            [None if v is None else round(v, 4) for v in astuple(row)] for row in history
        )
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    loss, accuracy, cer = figure.subplots(1, 3)
    minutes = [row.minutes for row in history]
    loss.plot(minutes, [row.training_loss for row in history], ".-", label="training, augmented")
    loss.plot(minutes, [row.loss for row in history], ".-", label="validation")
    loss.legend()
    accuracy.plot(minutes, [row.word_accuracy for row in history], ".-", color="C1")
    cer.plot(minutes, [row.cer for row in history], ".-", color="C1")
    titles = ("Loss for each character", "Validation: read exactly (%)", "Validation: CER (%)")
    for axes, title in zip((loss, accuracy, cer), titles, strict=True):
        axes.set(title=title, xlabel="minutes")
        axes.grid(alpha=0.3)
    figure.savefig(out / model_folder.PLOT_FILE, dpi=90)
