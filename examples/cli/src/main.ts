// What `brq resample log.csv --step 30min` does, from a program.
import { readTable, resampleTable, writeCsv } from '@brq/cli';

const log = `time,level
2024-03-01T06:00Z,1.00
2024-03-01T06:40Z,1.33
2024-03-01T07:10Z,1.56
2024-03-01T08:05Z,1.87
2024-03-01T09:00Z,2.00
`;

console.log('@brq/cli: a tide log read at odd times, resampled to every half hour');
console.log(writeCsv(resampleTable(readTable(log), { step: '30min' })).trimEnd());
