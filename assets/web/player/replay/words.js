// Times, lengths and counts as people read them.

const DAY = 24 * 60;
const KM_PER_MILE = 1.609344;
const two = (number) => String(number).padStart(2, "0");
const grouped = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

export const count = (number) => grouped.format(number);
export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const distance = (km, miles) => (miles ? `${count(km / KM_PER_MILE)} mi` : `${count(km)} km`);
export const timeOfDay = (minute) => `${two(Math.floor((minute % DAY) / 60))}:${two(Math.floor(minute % 60))}`;

export function clock(minute) {
  return timeOfDay(minute) + (minute >= DAY ? ` +${Math.floor(minute / DAY)}d` : "");
}

export function duration(minutes) {
  const whole = Math.round(minutes);
  return whole < 60 ? `${whole} min` : `${count(Math.floor(whole / 60))} h ${two(whole % 60)} min`;
}

/** Round times between two minutes, at most `most` of them. */
export function ticks(from, to, most) {
  const step = [15, 30, 60, 120, 180, 360, 720].find((size) => (to - from) / size <= most)
    ?? DAY * Math.ceil((to - from) / DAY / Math.max(most, 1));
  const minutes = [];
  for (let at = Math.ceil(Math.max(from, 0) / step) * step; at <= to; at += step) minutes.push(at);
  return minutes;
}
