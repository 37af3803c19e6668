import { InputError } from "../core/errors.js";
import { checkedSystem } from "../linalg/checked-system.js";
import { columnNames, nameLazily } from "../linalg/frames.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { operatorNorm } from "../linalg/iterative.js";
import type { LinearOperator } from "../linalg/operator.js";
import type { Vector } from "../linalg/vector.js";
import { withModel } from "./linear-model.js";
import type { SmoothLoss } from "./smooth-loss.js";

function onSigns(operator: LinearOperator, signs: Vector): SmoothLoss {
  const scores = new Float64Array(operator.rows);
  let lipschitz: number | undefined;
  const loss: SmoothLoss = {
    dimension: operator.columns,
    value(w) {
      operator.apply(w, scores);
      let total = 0;
      for (let i = 0; i < scores.length; i++) {
        total += Math.max(-signs[i] * scores[i], 0) + Math.log1p(Math.exp(-Math.abs(scores[i])));
      }
      return total;
    },
    gradient(w, out) {
      operator.apply(w, scores);
      for (let i = 0; i < scores.length; i++) scores[i] = -signs[i] / (1 + Math.exp(signs[i] * scores[i]));
      operator.applyTransposed(scores, out);
    },
    get lipschitz() {
      lipschitz ??= operatorNorm(operator) ** 2 / 4;
      return lipschitz;
    },
  };
  return withModel(loss, { A: operator, on: (other) => onSigns(other, signs) });
}

/** Σ log(1 + exp(−sᵢ·(Xw)ᵢ)), where sᵢ is +1 for the greater of the two labels in `y` and −1 for the lesser. */
export function logistic(X: OperatorInput, y: VectorInput): SmoothLoss {
  const [operator, labels] = checkedSystem(X, y, ["X", "y"]);
  const classes = new Set(labels);
  if (classes.size !== 2)
    throw new InputError("y", `must hold two distinct labels, but holds ${classes.size}`);
  const positive = Math.max(...classes);
  const signs = labels.map((label) => (label === positive ? 1 : -1));
  return nameLazily(onSigns(operator, signs), () => columnNames(X));
}
