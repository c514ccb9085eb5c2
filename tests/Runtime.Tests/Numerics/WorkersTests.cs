using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Tests.Numerics;

public class WorkersTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(9)]
    public void Every_piece_is_done_once_before_the_call_returns(int threads)
    {
        var workers = new Workers(threads);
        for (int pieces = 0; pieces < 200; pieces++)
        {
            var visits = new int[pieces];
            workers.For(pieces, piece => Interlocked.Increment(ref visits[piece]));
            Assert.All(visits, count => Assert.Equal(1, count));
        }
    }

    [Fact]
    public void A_failure_on_any_thread_reaches_the_caller_as_itself() =>
        Assert.Throws<FormatException>(() => new Workers(3).For(50, piece =>
            {
                if (piece == 37)
                    throw new FormatException();
            }));

    [Fact]
    public void Cancelling_stops_a_job_between_its_pieces()
    {
        using var source = new CancellationTokenSource();
        int done = 0;
        Assert.Throws<OperationCanceledException>(() => new Workers(2, cancellation: source.Token).For(1000, _ =>
            {
                source.Cancel();
                Interlocked.Increment(ref done);
            }));
        Assert.InRange(done, 1, 2);
    }
}
