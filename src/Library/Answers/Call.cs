using System.Runtime.ExceptionServices;
using CondInf.Model;

namespace CondInf;

/// <summary>What every public call does: it works in the invariant culture, and throws one plain exception.</summary>
internal static class Call
{
    public static T Run<T>(Func<T> work)
    {
        using var culture = CultureScope.Invariant();
        try
        {
            return work();
        }
        catch (AggregateException failures)
        {
            // What a caller catches must not depend on the number of threads.
            ExceptionDispatchInfo.Throw(failures.Flatten().InnerExceptions[0]);
            throw;
        }
    }
}
