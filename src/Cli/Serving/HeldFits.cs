using CondInf.Model.Diagnostics;

namespace CondInf.Cli.Serving;

/// <param name="Lifetime">Stops the fit's work. The fit is of no use after that.</param>
/// <param name="Size">Roughly its bytes.</param>
internal sealed record HeldFit(Inference Fit, CancellationTokenSource Lifetime, long Size);

/// <summary>
/// The fits that were used last. A client never has to release one: it supplies again any that was forgotten.
/// </summary>
internal sealed class HeldFits
{
    public const int MostFits = 16;
    private const long MostBytes = 256 << 20;

    private readonly OrderedDictionary<string, HeldFit> fits = [];

    /// <returns>A name that no other process gives, so that a stale one can never find another fit.</returns>
    public string Add(HeldFit fit)
    {
        string name = Guid.NewGuid().ToString("N");
        fits.Add(name, fit);
        while (fits.Count > MostFits || (fits.Count > 1 && fits.Values.Sum(held => held.Size) > MostBytes))
            fits.RemoveAt(0);
        return name;
    }

    /// <exception cref="DiagnosticException">It is not held.</exception>
    public HeldFit Get(string name)
    {
        if (!fits.Remove(name, out var fit) || fit.Lifetime.IsCancellationRequested)
            throw new DiagnosticException(ClientProblems.Forgotten(needsRows: false));
        fits.Add(name, fit);
        return fit;
    }
}
