using System.Globalization;

namespace CondInf.Model;

/// <summary>
/// Sets the culture of a call and of the tasks that it starts, so that the locale of a host program changes no byte of
/// ours.
/// </summary>
internal sealed class CultureScope : IDisposable
{
    public CultureScope(CultureInfo culture) => CultureInfo.CurrentCulture = culture;

    public CultureInfo Outer { get; } = CultureInfo.CurrentCulture;

    public static CultureScope Invariant() => new(CultureInfo.InvariantCulture);

    public void Dispose() => CultureInfo.CurrentCulture = Outer;
}
