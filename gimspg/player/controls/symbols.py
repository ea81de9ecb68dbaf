"""The paper's symbols: a word for each on its control, and the table of them all."""

LABELS = {
    "sr": "sr observed",
    "c": "c outlier rate",
    "var_a": "σ²*A* noise",
    "var_b": "σ²*B* outlier size",
    "beta": "β inertia",
    "alpha": "α inertia of Y",
    "h": "h step divisor",
    "sigma": "σ decay of μ",
    "lam": "λ price",
    "v": "v cap",
    "mu": "μ width",
    "mu0": "μ₀ first width",
    "mu_test": "a test of μ",
    "gamma": "γ test of ρ",
    "quantile": "τ quantile",
    "rho": "ϱ convexity",
}
"""By the setting's name."""

SYMBOLS = {
    "M, B": "The true matrix, and its noisy values as observed.",
    "Ω, sr": "The observed positions, and their share of all entries.",
    "σ²<sub>A</sub>, σ²<sub>B</sub>": "The variance of ordinary noise and of outliers.",
    "c": "The share of entries that are outliers.",
    "X<sup>k</sup>, σ<sub>i</sub>(X)": "The estimate after k iterations, and its i-th largest "
    "singular value.",
    "f, f̃": "The loss, the sum of absolute errors on Ω, and its smoothed form.",
    "Φ, λ": "The capped-ℓ1 stand-in for rank, and its price. The objective is f + λΦ.",
    "v": "The cap: singular values at or above it are kept, and smaller ones shrink.",
    "d": "For each singular value, 2 if it is kept and 1 if it shrinks.",
    "μ, μ₀": "The width of the smoothing, and its first value.",
    "σ": "How fast μ falls: it drops to μ₀/(k+1)<sup>σ</sup> when progress stalls.",
    "α, Y": "Inertia, and the point it leads to, from which the step starts.",
    "β, Z": "Inertia, and the point it leads to, where the gradient is taken.",
    "h, W": "The step size is μ/h; W is the matrix after the gradient step.",
    "k, j": "The iteration, and the steps since the guard last refused one.",
    "ρ, γ": "The stationarity residual. The residual rule lowers μ when ρ ≤ γ·√(μ/μ₀).",
    "τ": "The quantile that the quantile loss fits.",
    "H, κ": "Smoothed objective + κμ + a term for motion: what the proof shows to fall.",
    "RMSE, PSNR": "Root-mean-square error against M, and −20·log₁₀(RMSE) in dB.",
}


def label(param: str, symbol: str) -> str:
    """For a URL parameter, with or without a lane's prefix; failing that, for its symbol."""
    by_symbol = (text for text in LABELS.values() if text.startswith(f"{symbol} "))
    return LABELS.get(param.rpartition(".")[2]) or next(by_symbol, symbol)
