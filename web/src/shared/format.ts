import { computed, ref } from 'vue';
import { me } from '../session/session.ts';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The locale from the person's profile, or else the browser's. */
export const locale = computed(() => {
  try {
    const wanted = me.value?.locale?.replaceAll('_', '-');
    return new Intl.DateTimeFormat(wanted || undefined).resolvedOptions().locale;
  } catch {
    return new Intl.DateTimeFormat().resolvedOptions().locale;
  }
});

const formats = computed(() => ({
  date: new Intl.DateTimeFormat(locale.value, { dateStyle: 'medium' }),
  dateTime: new Intl.DateTimeFormat(locale.value, { dateStyle: 'medium', timeStyle: 'short' }),
  exact: new Intl.DateTimeFormat(locale.value, { dateStyle: 'medium', timeStyle: 'medium' }),
  relative: new Intl.RelativeTimeFormat(locale.value, { numeric: 'auto' }),
}));

const tick = ref(0);
setInterval(() => tick.value++, MINUTE / 2);

/** The time, read so that whatever depends on it is drawn again twice a minute. */
export function now(): number {
  void tick.value;
  return Date.now();
}

export type TimeStyle = 'date' | 'dateTime' | 'exact' | 'relative';

export function formatTime(timestamp: string, style: TimeStyle = 'dateTime'): string {
  const time = Date.parse(timestamp);
  if (style !== 'relative') return formats.value[style].format(time);
  const ahead = time - now();
  const { date, relative } = formats.value;
  if (Math.abs(ahead) < MINUTE) return relative.format(0, 'second');
  if (Math.abs(ahead) < HOUR) return relative.format(Math.round(ahead / MINUTE), 'minute');
  if (Math.abs(ahead) < DAY) return relative.format(Math.round(ahead / HOUR), 'hour');
  return Math.abs(ahead) < 8 * DAY ? relative.format(Math.round(ahead / DAY), 'day') : date.format(time);
}

const MOST_NAMED = 8;

export function formatNames(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` +${more}` : '');
}

/** What a `datetime-local` input shows for a moment. */
export function toLocalInput(timestamp: string | null): string {
  if (!timestamp) return '';
  const time = new Date(timestamp);
  return new Date(time.getTime() - time.getTimezoneOffset() * MINUTE).toISOString().slice(0, 16);
}

/** The moment meant by a local date and time, or undefined if it is not one. */
export function fromLocalInput(local: string): string | undefined {
  const time = new Date(local);
  return Number.isNaN(time.getTime()) ? undefined : time.toISOString();
}
