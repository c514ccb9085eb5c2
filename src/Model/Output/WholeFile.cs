using System.Text;
using CondInf.Model.Diagnostics;

namespace CondInf.Model;

/// <summary>
/// Writes beside a file's place and then renames, so that nobody ever reads half of a file. A link stays a link, the
/// file keeps its mode, missing folders are made, and text is UTF-8. A file that cannot be written gives a
/// <see cref="DiagnosticException"/>.
/// </summary>
internal static class WholeFile
{
    /// <param name="replace">If false, a file that exists is a failure, and is left as it is.</param>
    public static void Write(string path, string text, bool replace = true) =>
        Write(path, Encoding.UTF8.GetBytes(text), replace);

    public static void Write(string path, byte[] content, bool replace = true) =>
        Fill(path, stream => stream.Write(content), replace);

    public static void Write(string path, Action<TextWriter> write) =>
        Fill(path, stream => NewFile.WriteText(stream, write), replace: true);

    private static void Fill(string path, Action<Stream> fill, bool replace)
    {
        if (path.Contains('\0') || Path.GetFileName(path) == "" || Directory.Exists(path))
            throw new DiagnosticException(
                OutputProblems.Unwritable(path, path.Contains('\0') ? "it is no path" : "it names a folder")
            );
        string partial = PartialFiles.NameFor(path);
        try
        {
            string target = replace ? Links.Follow(path) : Path.GetFullPath(path);
            using var device = OpenIfStream(target);
            if (device is not null)
            {
                fill(device);
                return;
            }
            if (replace && new FileInfo(target).LinkTarget is not null)
                throw new IOException("its links form a loop");

            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            PartialFiles.Sweep(target);
            partial = PartialFiles.NameFor(target);
            using var stream = NewFile.Create(partial, inPlaceOf: target);
            using var held = PartialFiles.Hold(partial);
            fill(stream);

            // A network's disk may say only now that it is full.
            stream.Flush(flushToDisk: true);
            stream.Close();
            File.Move(partial, target, replace);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DiagnosticException(
                OutputProblems.Unwritable(
                    path,
                    OutputProblems.Cause(failure).Replace(partial, path, StringComparison.Ordinal)
                )
            );
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }

    /// <summary>A rename would replace a device or a named pipe. A pipe shows as an empty file that cannot seek.</summary>
    private static FileStream? OpenIfStream(string target)
    {
        FileStream Open(FileMode mode) => new(target, mode, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (Links.IsDevice(target))
            return Open(FileMode.Create);
        if (new FileInfo(target) is not { Exists: true, LinkTarget: null, Length: 0 })
            return null;
        var stream = Open(FileMode.Open);
        if (!stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }
}
