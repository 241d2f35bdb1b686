import type { WritableComputedRef } from 'vue';
import { fromLocalInput } from '../shared/format.ts';
import { useUrlParam } from '../shared/url-state.ts';

export interface DateRange {
  from: WritableComputedRef<string>;
  to: WritableComputedRef<string>;
  /** Whole days where the person is, as moments for the server. */
  params: () => { from?: string; to?: string };
}

// While a year is being typed the input holds dates such as 0002-01-01.
const isDay = (text: string): boolean => /^[2-8]\d{3}-\d\d-\d\d$/.test(text);

export function useDateRange(): DateRange {
  const [from, to] = [useUrlParam('from'), useUrlParam('to')];
  const moment = (day: string, time: string): string | undefined =>
    isDay(day) ? fromLocalInput(`${day}T${time}`) : undefined;
  return {
    from,
    to,
    params: () => ({ from: moment(from.value, '00:00'), to: moment(to.value, '23:59:59.999') }),
  };
}
