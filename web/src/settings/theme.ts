import { createTheme } from '@ui-kit';

export const theme = createTheme('gnexus-creds.theme');
