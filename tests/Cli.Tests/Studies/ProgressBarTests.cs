using CondInf.Cli.Commands;

namespace CondInf.Cli.Tests.Studies;

public class ProgressBarTests
{
    [Fact]
    public void The_time_left_follows_from_this_runs_own_pace()
    {
        using var screen = new StringWriter();
        var clock = new Clock();
        using (var bar = new ProgressBar(screen, clock))
        {
            bar.Show(400, 1000);
            Assert.Equal("", screen.ToString());
            clock.Seconds = 60;
            bar.Show(500, 1000);
        }
        const string Line = "[############            ] 500 of 1,000, 5 min left";
        Assert.Equal($"\r{Line}\r{new string(' ', Line.Length)}\r", screen.ToString());
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
