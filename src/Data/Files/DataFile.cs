using CondInf.Model.Diagnostics;

namespace CondInf.Data.Files;

/// <summary>
/// Opens a path. What can be read only once, such as a pipe, is first copied: to memory if it is small, else to a
/// temporary file.
/// </summary>
internal sealed class DataFile : IDisposable
{
    private const int MaxHeldBytes = 16 << 20;

    private readonly List<FileStream> copies = [];

    public static string NameOf(string path) => path == "-" ? "standard input" : $"`{path}`";

    public ByteSource Open(string path)
    {
        string name = NameOf(path);
        if (path != "-" && !File.Exists(path))
            throw new DiagnosticException(NotFound(path));
        using Stream stream = path == "-" ? Console.OpenStandardInput() : OpenShared(path);
        return path != "-" && stream.CanSeek && stream.Length > 0
            ? new ByteSource(name, () => OpenShared(path), true)
            : Copy(name, stream);
    }

    public ByteSource Seekable(ByteSource source)
    {
        using Stream stream = source.Open();
        return source.CanSeek ? source : Copy(source.Name, stream);
    }

    public void Dispose() => copies.ForEach(copy => copy.Dispose());

    private ByteSource Copy(string name, Stream stream)
    {
        FileStream? copy = null;
        var held = new MemoryStream();
        var block = new byte[1 << 16];
        long total = 0;
        while (true)
        {
            int read = stream.Read(block);
            if (read == 0)
                break;
            total += read;
            if (total > DataLimits.MaxStreamBytes)
                throw DataLimits.TooLarge(
                    $"{name} gives more than the limit of {DataLimits.Megabytes(DataLimits.MaxStreamBytes)}",
                    "save it as a file, and give that"
                );
            if (total > MaxHeldBytes && copy is null)
            {
                copy = new FileStream(
                    Path.GetTempFileName(),
                    FileMode.Open,
                    FileAccess.Write,
                    FileShare.ReadWrite | FileShare.Delete,
                    0,
                    FileOptions.DeleteOnClose
                );
                copies.Add(copy);
                held.WriteTo(copy);
            }
            Stream destination = copy is null ? held : copy;
            destination.Write(block, 0, read);
        }
        return new ByteSource(
            name,
            () =>
                copy is null
                    ? new MemoryStream(held.GetBuffer(), 0, (int)total, writable: false)
                    : OpenShared(copy.Name),
            true
        );
    }

    /// <summary>A spreadsheet program may have the file open.</summary>
    private static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);

    private static Diagnostic NotFound(string path)
    {
        if (Directory.Exists(path))
            return DataProblems.Unreadable.At(null, $"`{path}` is a folder, not a data file", "name a file in it");
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        string? near = Directory.Exists(folder)
            ? Spelling.Nearest(
                Path.GetFileName(path),
                Directory
                    .EnumerateFiles(folder)
                    .Take(10_000)
                    .Select(file => Path.GetFileName(file))
                    .Order(StringComparer.Ordinal)
            )
            : null;
        return DataProblems.Unreadable.At(
            null,
            $"the data file `{path}` does not exist",
            near is null
                ? "check the path: one written in a model is relative to the model file"
                : $"did you mean `{near}`?"
        );
    }
}
