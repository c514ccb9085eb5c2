using System.Text;

namespace CondInf.Model;

/// <summary>Makes a file that is to take the place of another.</summary>
internal static class NewFile
{
    /// <summary>It has the other's mode before it has any content, so that what is private never lies open.</summary>
    public static FileStream Create(string path, string inPlaceOf)
    {
        var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        try
        {
            if (
                !OperatingSystem.IsWindows()
                && new FileInfo(inPlaceOf) is { Exists: true, LinkTarget: null, UnixFileMode: var mode }
                && mode != File.GetUnixFileMode(stream.SafeFileHandle)
            )
                File.SetUnixFileMode(stream.SafeFileHandle, mode);
            return stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public static void WriteText(Stream stream, Action<TextWriter> write)
    {
        using var writer = new StreamWriter(
            stream,
            new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            1 << 16,
            leaveOpen: true
        )
        {
            NewLine = "\n",
        };
        write(writer);
    }
}
