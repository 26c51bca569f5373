# A march's result in a few lines. $job is the job's own document.

def digits($n):
  if . == 0 then 0
  else pow(10; $n - 1 - (fabs | log10 | floor)) as $scale
    | if $scale >= 1 then (. * $scale | round) / $scale else round end
  end;

def row($name; $text): "  " + ($name + " " * 20)[:20] + $text;

(.n_factor | index(max)) as $peak
| $job.cost as $cost
| "Result",
  row("march"; "x = \(.x[0]) to \(.x[-1])"),
  (.inlet_alpha // empty
    | row("inlet wavenumber";
        "\(.[0] | digits(5)) \(if .[1] < 0 then "-" else "+" end) \(.[1] | fabs | digits(3))i")),
  row("largest N-factor"; "\(.n_factor[$peak] | digits(3)) at x = \(.x[$peak] | digits(4))"),
  (.error_estimate // empty | row("error estimate"; "\(100 * . | digits(2))%")),
  (.warnings[] | row("warning"; .message)),
  "Cost",
  row("time"; "\($cost.wall_seconds | digits(3)) s (\($cost.cpu_seconds | digits(3)) s of CPU)"),
  row("steps"; "\($cost.steps), at \(1000 * $cost.seconds_per_step | digits(3)) ms each"),
  row("linear solves"; "\($cost.linear_solves), on the \($cost.kernel) kernel"),
  row("peak memory"; "\($cost.peak_bytes / 1e6 | digits(3)) MB")
