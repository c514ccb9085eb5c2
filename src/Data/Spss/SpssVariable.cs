using CondInf.Data.Stored;

namespace CondInf.Data.Spss;

/// <summary>A variable of an SPSS file. Its names and values stay bytes, as the file names its encoding last.</summary>
/// <param name="Slot">Where it starts in a case, in units of eight bytes.</param>
/// <param name="Width">Of its text; zero for a number.</param>
/// <param name="Format">The type of its print format.</param>
internal sealed record SpssVariable(byte[] ShortName, int Slot, int Width, int Format)
{
    public byte[]? LongName { get; set; }

    /// <summary>Text of more than 255 bytes goes on in further variables, which are no columns.</summary>
    public List<SpssVariable> Continuations { get; } = [];

    public List<byte[]> MissingValues { get; } = [];

    public (double Low, double High)? MissingRange { get; set; }

    /// <summary>Sets of labels, each of which several variables may share.</summary>
    public List<List<(byte[] Value, byte[] Label)>> ValueLabels { get; } = [];

    public NumberMeaning Meaning =>
        Format switch
        {
            // DATE, DATETIME, ADATE, JDATE; MOYR, QYR, WKYR; EDATE, SDATE, YMDHMS
            20 or 22 or 23 or 24 or 28 or 29 or 30 or 38 or 39 or 41 => NumberMeaning.Date,
            // TIME, DTIME, MTIME
            21 or 25 or 40 => NumberMeaning.Time,
            _ => NumberMeaning.Number,
        };
}
