"""From the palette of Okabe and Ito, which stays distinct under the common colour blindnesses."""

UP = "#D55E00"
DOWN = "#0072B2"
BOTH = "#CC79A7"
ACCENT = "#009E73"
NEUTRAL = "#BBBBBB"
INK = "#222222"
MUTED = "#666666"
GRID = "#EBEBEB"
BY_DIRECTION = {"up": UP, "down": DOWN, "both": BOTH, "any": BOTH}
