export const SCHEDULE_NAMES = ["geometric", "linear", "constant", "logarithmic", "reheating"] as const;
type ScheduleName = (typeof SCHEDULE_NAMES)[number];

/** A share of the budget, from 0 to 1, and the temperature there. */
export type SchedulePoint = [progress: number, temperature: number];

/** A named shape between `hot` and `cold`, points to join with straight lines, or any function of the progress. */
export type Schedule = ScheduleName | SchedulePoint[] | ((progress: number) => number);

const REHEATING_CYCLES = 4;
/** The logarithmic schedule is t ∝ 1 / (c + ln k), with k running from 1 to this. */
const LOGARITHMIC_SPAN = 100;

export function temperatureAt(schedule: Schedule, hot: number, cold: number, progress: number): number {
  if (typeof schedule === "function") return schedule(progress);
  if (typeof schedule !== "string") return interpolate(schedule, progress);
  switch (schedule) {
    case "geometric":
      return hot * (cold / hot) ** progress;
    case "linear":
      return hot + (cold - hot) * progress;
    case "constant":
      return hot;
    case "logarithmic": {
      const share = Math.log1p((LOGARITHMIC_SPAN - 1) * progress) / Math.log(LOGARITHMIC_SPAN);
      return 1 / (1 / hot + (1 / cold - 1 / hot) * share);
    }
    case "reheating":
      return hot * (cold / hot) ** (progress < 1 ? (progress * REHEATING_CYCLES) % 1 : 1);
  }
}

function interpolate(points: SchedulePoint[], progress: number): number {
  const next = points.findIndex(([at]) => at > progress);
  if (next <= 0) return points[next === 0 ? 0 : points.length - 1][1];
  const [[fromAt, from], [toAt, to]] = [points[next - 1], points[next]];
  return from + ((to - from) * (progress - fromAt)) / (toAt - fromAt);
}
