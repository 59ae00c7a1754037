import htr  # noqa: F401 - first, so that no test loads ONNX Runtime with its telemetry on
