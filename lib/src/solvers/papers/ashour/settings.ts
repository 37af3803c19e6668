/** Sleem §6.1's stopping rule, which every form of the ADMM uses. */
export const ADMM_TOLERANCE = 1e-4;
/** The papers give no ρ. This suits their vectors, whose entries are of unit size; other data is rescaled to that. */
export const UNIT_RHO = 30;
/** The budgets of Sleem §6.1, Ashour §V-B and Sleem §6.2; the last also serves where no paper gives one. */
export const ADMM_ITERATIONS = { recover: 200, classify: 100, general: 1000 } as const;
