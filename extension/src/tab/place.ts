/** A document that a value could go to. */
export interface Place {
  origin: string;
  /** It, or a page around it, came over plain HTTP. */
  overHttp: boolean;
}

export const isHttp = (origin: string): boolean => origin.startsWith('http:');
