using CondInf.Model.Diagnostics;

namespace CondInf.Model;

/// <summary>
/// Replaces a set of files in a folder, all or none. The folder itself never moves, since it may hold other files, or
/// be a mount point or someone's current folder. The new files are written in a hidden folder within it, and renaming
/// that decides the matter: before, the old set is untouched; after, whoever comes next can finish the exchange.
/// A failure gives a <see cref="DiagnosticException"/>.
/// </summary>
/// <param name="mark">The file that is present only while its whole set is.</param>
internal sealed class WholeFolder(string folder, string mark)
{
    private string Partial => Path.Combine(folder, ".cimc-partial");

    private string Ready => Path.Combine(folder, ".cimc-ready");

    public void Write(IEnumerable<(string Name, Action<TextWriter> Write)> files) =>
        Locked(() =>
        {
            Exchange();
            DropPartial();
            try
            {
                Directory.CreateDirectory(Partial);
                foreach (var (name, write) in files)
                    Stage(name, write);
                Directory.Move(Partial, Ready);
            }
            finally
            {
                DropPartial();
            }
            Exchange();
        });

    /// <summary>Finishes an exchange that a kill cut short. It writes nothing if there is none.</summary>
    public void Settle()
    {
        if (Directory.Exists(Ready))
            Locked(Exchange);
    }

    private void Stage(string name, Action<TextWriter> write)
    {
        string place = Path.GetFullPath(Path.Combine(folder, name));
        if (Directory.Exists(place))
            throw new IOException($"its `{name}` is a folder");
        PartialFiles.Sweep(place);
        using var stream = NewFile.Create(Path.Combine(Partial, name), inPlaceOf: place);
        NewFile.WriteText(stream, write);
        stream.Flush(flushToDisk: true);
    }

    /// <summary>All old files go before any new one comes, so the two never lie side by side.</summary>
    private void Exchange()
    {
        if (!Directory.Exists(Ready))
            return;
        string[] names = Array.ConvertAll(Directory.GetFiles(Ready), file => Path.GetFileName(file));
        Array.Sort(names, (a, b) => (b == mark).CompareTo(a == mark));
        foreach (string name in names)
            File.Delete(Path.Combine(folder, name));
        Array.Reverse(names);
        foreach (string name in names)
            File.Move(Path.Combine(Ready, name), Path.Combine(folder, name), overwrite: true);
        Directory.Delete(Ready);
    }

    private void DropPartial()
    {
        if (Directory.Exists(Partial))
            Directory.Delete(Partial, recursive: true);
    }

    /// <summary>The lock ends with its process, so its holder knows that whatever it finds was abandoned.</summary>
    private void Locked(Action change)
    {
        try
        {
            Directory.CreateDirectory(folder);
            using var held = File.OpenHandle(
                Path.Combine(folder, ".cimc-lock"),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                FileOptions.DeleteOnClose
            );
            change();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string cause = OutputProblems.Cause(failure);
            throw new DiagnosticException(
                OutputProblems.Unwritable(
                    folder,
                    cause.Replace(Path.GetFullPath(Partial), folder, StringComparison.Ordinal)
                )
            );
        }
    }
}
