"""The models that come with the package."""

from importlib.resources import files
from pathlib import Path


def bundled_model(name: str) -> Path:
    """The path of a model that comes with the package."""
    return Path(str(files("tui2048.assets") / f"{name}.safetensors"))
