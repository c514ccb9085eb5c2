using System.Text;
using CondInf.Model.Diagnostics;

namespace CondInf.Reports;

/// <summary>Writes UTF-8 beside a file's place and then renames it, so that nobody ever reads half of one. Missing folders are made.</summary>
public static class WholeFile
{
    /// <exception cref="DiagnosticException">The file cannot be written.</exception>
    public static void Write(string path, string text) => Write(path, writer => writer.Write(text));

    /// <exception cref="DiagnosticException">The file cannot be written.</exception>
    public static void Write(string path, Action<TextWriter> write)
    {
        string partial = $"{path}.{Path.GetRandomFileName()}.partial";
        try
        {
            if (Path.GetFileName(path) == "" || Directory.Exists(path))
                throw new DiagnosticException(OutputProblems.Unwritable(path, "it names a folder"));

            // A rename would replace a device such as /dev/stdout.
            bool isDevice = Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd";
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using (var writer = new StreamWriter(isDevice ? path : partial, append: false, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 16) { NewLine = "\n" })
                write(writer);
            if (!isDevice)
                File.Move(partial, path, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DiagnosticException(OutputProblems.Unwritable(path, failure is IOException ? failure.Message.Replace(partial, path, StringComparison.Ordinal).TrimEnd('.') : "there is no permission"));
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }
}
