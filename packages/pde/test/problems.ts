import applied from './applied/problems.js';
import collocation from './collocation-problems.js';
import fractional from './fractional/problems.js';

export default [...collocation, ...applied, ...fractional];
