"""The scales that a response can be analysed on, and the way back to its own units."""

from dataclasses import dataclass

import numpy as np

from engine.methods.choice import Choice

TRANSFORMS = {
    "log": Choice("Logarithm", "For counts and concentrations that span orders of magnitude."),
    "sqrt": Choice("Square root", "For small counts."),
    "angle": Choice("Angle (arcsine)", "For percentages and proportions."),
}


@dataclass(frozen=True)
class Transform:
    """Without a name it changes nothing."""

    name: str = ""
    offset: float = 0.0  # added before a logarithm
    whole: float = 1.0  # of an angle: 100 for percentages

    @classmethod
    def suiting(cls, name: str, values: np.ndarray) -> "Transform":
        positive = values[values > 0]
        if name == "log" and (values == 0).any():
            return cls(name, offset=float(positive.min()) / 2 if len(positive) else 1.0)
        return cls(name, whole=100.0 if name == "angle" and (positive > 1).any() else 1.0)

    @property
    def limits(self) -> tuple[float, float]:
        """Of the values that it takes."""
        return 0.0 if self.name else -np.inf, self.whole if self.name == "angle" else np.inf

    @property
    def gives_ratios(self) -> bool:
        """Whether a transformed difference is a ratio of the values."""
        return self.name == "log" and not self.offset

    @property
    def scale(self) -> str:
        """What a number that stays transformed is measured on."""
        return f"{'natural log' if self.name == 'log' else self.name} scale"

    def takes(self, value: float) -> bool:
        low, high = self.limits
        return bool(low <= value <= high and np.isfinite(self.forward(value)))

    def forward(self, values: np.ndarray | float) -> np.ndarray:
        values = np.clip(values, *self.limits) if self.name else np.asarray(values)
        match self.name:
            case "log":
                with np.errstate(divide="ignore"):
                    return np.log(values + self.offset)
            case "sqrt":
                return np.sqrt(values)
            case "angle":
                return np.arcsin(np.sqrt(values / self.whole))
        return values

    def back(self, values: np.ndarray | float) -> np.ndarray:
        """What lies outside the transform's range is clipped to it."""
        match self.name:
            case "log":
                above = np.exp(np.minimum(values, 700.0)) - self.offset
                return np.where(above <= 1e-12 * self.offset, 0.0, above)
            case "sqrt":
                return np.maximum(values, 0.0) ** 2
            case "angle":
                return self.whole * np.sin(np.clip(values, 0.0, np.pi / 2)) ** 2
        return np.asarray(values)

    def slope(self, values: np.ndarray) -> np.ndarray:
        """Of the way back, at those transformed values."""
        match self.name:
            case "log":
                return self.back(values) + self.offset
            case "sqrt":
                return 2 * np.maximum(values, 0.0)
            case "angle":
                return self.whole * np.sin(2 * np.clip(values, 0.0, np.pi / 2))
        return np.ones_like(values)
