import { config } from 'zod';

// Zod tries `new Function` as each schema is built, which the CSP refuses and reports. This must load before them.
config({ jitless: true });
