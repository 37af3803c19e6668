import { InputError } from "../core/errors.js";
import { checkedSystem } from "../linalg/checked-system.js";
import { columnNames, nameLazily } from "../linalg/frames.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { operatorNorm } from "../linalg/iterative.js";
import { logisticSum } from "../linalg/logistic-rows.js";
import type { LinearOperator } from "../linalg/operator.js";
import { scale, type Vector, zerosLike } from "../linalg/vector.js";
import { withModel } from "./linear-model.js";
import type { SmoothLoss } from "./smooth-loss.js";

function onSigns(operator: LinearOperator, signs: Vector): SmoothLoss {
  const scores = new Float64Array(operator.rows);
  let lipschitz: number | undefined;
  const loss: SmoothLoss = {
    dimension: operator.columns,
    value(w) {
      operator.apply(w, scores);
      return logisticSum(signs, scores);
    },
    gradient(w, out) {
      operator.apply(w, scores);
      logisticSum(signs, scores, scores);
      scale(-1, scores);
      operator.applyTransposed(scores, out);
    },
    get lipschitz() {
      lipschitz ??= operatorNorm(operator) ** 2 / 4;
      return lipschitz;
    },
  };
  return withModel(loss, {
    A: operator,
    rows: (at, pulls, curvatures) => logisticSum(signs, at, pulls, curvatures),
    on: (other) => onSigns(other, signs),
  });
}

/** Σ log(1 + exp(−sᵢ·(Xw)ᵢ)), where sᵢ is +1 for the greater of the two labels in `y` and −1 for the lesser. */
export function logistic(X: OperatorInput, y: VectorInput): SmoothLoss {
  const [operator, labels] = checkedSystem(X, y, ["X", "y"]);
  const first = labels[0];
  const second = labels.find((label) => label !== first) ?? first;
  const [positive, signs] = [Math.max(first, second), zerosLike(labels)];
  for (let i = 0; i < labels.length; i++) {
    if (first === second || (labels[i] !== first && labels[i] !== second))
      throw new InputError("y", `must hold two distinct labels, but holds ${new Set(labels).size}`);
    signs[i] = labels[i] === positive ? 1 : -1;
  }
  return nameLazily(onSigns(operator, signs), () => columnNames(X));
}
