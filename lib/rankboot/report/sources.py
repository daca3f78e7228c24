"""Where the Snakefile, its profiles and the notebooks are: inside an installed wheel, or else in the checkout."""

from pathlib import Path

_SHIPPED = Path(__file__).resolve().parents[1] / "shipped"
ROOT = _SHIPPED if _SHIPPED.is_dir() else Path(__file__).resolve().parents[3]
SNAKEFILE = ROOT / "Snakefile"
PROFILES = ROOT / "profiles"
NOTEBOOKS = ROOT / "notebooks"
