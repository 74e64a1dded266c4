import collocation from './collocation-problems.js';

export default [...collocation];
