// Okabe and Ito's colour-blind safe palette but its yellow and vermilion, then three of Paul Tol's.
const BLUE = "#0072b2";
const GREEN = "#009e73";
const BLACK = "#000000";
const PINK = "#cc79a7";
const SKY = "#56b4e9";
const ORANGE = "#e69f00";
const INDIGO = "#332288";
const OLIVE = "#999933";
const WINE = "#882255";

export const PALETTE: readonly string[] = [BLUE, GREEN, BLACK, PINK, SKY, ORANGE, INDIGO, OLIVE, WINE];

/** A paper's own method is blue and its convex rival green. Methods that share a colour never meet in a figure. */
const METHODS: Record<string, readonly string[]> = {
  [BLUE]: ["pQN-ADMM", "ℓ½ exact", "ℓp ball", "LpPOCS", "ℓp", "dual Douglas-Rachford", "IMCCA"],
  [GREEN]: ["ℓ1", "lasso", "nuclear norm", "L1POCS"],
  [BLACK]: ["truth"],
  [PINK]: ["Foucart-Lai", "MatrixIRLS", "ℓ½ approx", "KPOCS", "Log", "Spingarn", "FOCUSS"],
  [SKY]: ["IRLS-p", "IRLS", "primal Douglas-Rachford", "MCCA"],
  [ORANGE]: ["LAIT", "tIRucLq", "GraDes", "Log ε", "generalised FOCUSS"],
  [INDIGO]: ["sIRLS-p", "ℓq", "fixed step"],
  [OLIVE]: ["ℓq ε", "random pixels"],
};

/** By a series' `group`, or else its name. */
export const METHOD_COLORS: ReadonlyMap<string, string> = new Map(
  Object.entries(METHODS).flatMap(([color, names]) => names.map((name) => [name, color] as const)),
);
