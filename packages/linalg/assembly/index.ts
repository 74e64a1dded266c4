export { filterBlock } from './fft';
export { addProduct } from './product';
