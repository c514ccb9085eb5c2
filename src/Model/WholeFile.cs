using System.Text;
using CondInf.Model.Diagnostics;

namespace CondInf.Model;

/// <summary>
/// Writes beside a file's place and then renames, so that nobody ever reads half of a file. Missing folders are made,
/// and text is UTF-8. A file that cannot be written gives a <see cref="DiagnosticException"/>.
/// </summary>
internal static class WholeFile
{
    /// <param name="replace">If false, a file that exists is a failure, and is left as it is.</param>
    public static void Write(string path, string text, bool replace = true) =>
        Write(path, Encoding.UTF8.GetBytes(text), replace);

    public static void Write(string path, byte[] content, bool replace = true) =>
        Fill(path, stream => stream.Write(content), replace);

    public static void Write(string path, Action<TextWriter> write) => Fill(path, replace: true, fill: stream =>
        {
            using var writer = new StreamWriter(
                stream,
                new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
                1 << 16
            )
            {
                NewLine = "\n",
            };
            write(writer);
        });

    private static void Fill(string path, Action<Stream> fill, bool replace)
    {
        if (path.Contains('\0') || Path.GetFileName(path) == "" || Directory.Exists(path))
            throw new DiagnosticException(
                OutputProblems.Unwritable(path, path.Contains('\0') ? "it is no path" : "it names a folder")
            );
        string partial = $"{path}.{Path.GetRandomFileName()}.partial";
        try
        {
            // A rename would replace a device such as /dev/stdout.
            string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
            bool isDevice = folder is "/dev" or "/dev/fd";
            Directory.CreateDirectory(folder);
            using (
                var stream = new FileStream(
                    isDevice ? path : partial,
                    FileMode.Create,
                    FileAccess.Write,
                    FileShare.Read,
                    bufferSize: 0
                )
            )
                fill(stream);
            if (!isDevice)
                File.Move(partial, path, replace);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DiagnosticException(
                OutputProblems.Unwritable(
                    path,
                    failure is IOException
                        ? failure.Message.Replace(partial, path, StringComparison.Ordinal).TrimEnd('.')
                        : "there is no permission"
                )
            );
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }
}
