export default { base: './', worker: { format: 'es' }, build: { chunkSizeWarningLimit: 1000 } };
