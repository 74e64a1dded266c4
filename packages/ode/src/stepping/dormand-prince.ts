import type { Tableau } from './tableaus.js';

/** The 5(4) pair of Dormand and Prince, with dense output of order 4. */
export const DORMAND_PRINCE: Tableau = {
  name: 'dormand-prince',
  errorOrder: 5,
  nodes: [0, 0.2, 0.3, 0.8, 0.8888888888888888, 1, 1],
  end: 6,
  degree: 4,
  stage(stage, k, n, h, base, out) {
    switch (stage) {
      case 1:
        for (let i = 0; i < n; i++) out[i] = base[i] + h * (0.2 * k[i]);
        break;
      case 2:
        for (let i = 0; i < n; i++) out[i] = base[i] + h * (0.075 * k[i] + 0.225 * k[i + n]);
        break;
      case 3:
        for (let i = 0; i < n; i++)
          out[i] =
            base[i] +
            h *
              (0.9777777777777777 * k[i] - 3.7333333333333334 * k[i + n] + 3.5555555555555554 * k[i + 2 * n]);
        break;
      case 4:
        for (let i = 0; i < n; i++)
          out[i] =
            base[i] +
            h *
              (2.9525986892242035 * k[i] -
                11.595793324188385 * k[i + n] +
                9.822892851699436 * k[i + 2 * n] -
                0.2908093278463649 * k[i + 3 * n]);
        break;
      case 5:
        for (let i = 0; i < n; i++)
          out[i] =
            base[i] +
            h *
              (2.8462752525252526 * k[i] -
                10.757575757575758 * k[i + n] +
                8.906422717743473 * k[i + 2 * n] +
                0.2784090909090909 * k[i + 3 * n] -
                0.2735313036020583 * k[i + 4 * n]);
        break;
      case 6:
        for (let i = 0; i < n; i++)
          out[i] =
            base[i] +
            h *
              (0.09114583333333333 * k[i] +
                0.44923629829290207 * k[i + 2 * n] +
                0.6510416666666666 * k[i + 3 * n] -
                0.322376179245283 * k[i + 4 * n] +
                0.13095238095238096 * k[i + 5 * n]);
        break;
    }
  },
  error(k, n, h, out) {
    for (let i = 0; i < n; i++)
      out[i] =
        h *
        (0.0012326388888888888 * k[i] -
          0.0042527702905061394 * k[i + 2 * n] +
          0.03697916666666667 * k[i + 3 * n] -
          0.05086379716981132 * k[i + 4 * n] +
          0.0419047619047619 * k[i + 5 * n] -
          0.025 * k[i + 6 * n]);
  },
  dense(k, n, h, piece) {
    for (let i = 0; i < n; i++) {
      piece[i + 4 * n] =
        h *
        (-1.1270175653862835 * k[i] +
          2.675424484351598 * k[i + 2 * n] -
          5.685526961588504 * k[i + 3 * n] +
          3.5219323679207912 * k[i + 4 * n] -
          1.7672812570757455 * k[i + 5 * n] +
          2.382468931778144 * k[i + 6 * n]);
    }
  },
};
