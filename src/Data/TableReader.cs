using CondInf.Data.Files;
using CondInf.Data.Text;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Data;

/// <summary>Reads a data file into typed columns.</summary>
public static class TableReader
{
    /// <param name="path">A file, or <c>-</c> for standard input. Its content decides the format, not its name.</param>
    /// <exception cref="DiagnosticException">The file cannot be read as a table.</exception>
    public static Table Read(string path, DataSettings settings, ColumnRequest request, int threads)
    {
        using var file = new DataFile();
        return TextTable.Read(file.Open(path), settings, request, threads);
    }
}
