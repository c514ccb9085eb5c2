namespace CondInf.Data.Cells;

/// <summary>What a row of summaries holds.</summary>
internal enum Statistic
{
    Sum,
    Mean,
    StandardDeviation,
    StandardError,
    Variance,
    Minimum,
    Maximum,
    Count,
    Median,

    /// <summary>A word such as "overall", which stands before a sum or a mean.</summary>
    Overall,
}

/// <summary>A cell that names a statistic.</summary>
/// <param name="Subject">The rest of the cell, as <c>A01</c> is of <c>A01 Total</c>; empty if there is none.</param>
internal sealed record SummaryLabel(Statistic Statistic, string Subject)
{
    /// <summary>Max is also a name, and SD a strain of rats, so the others need more evidence.</summary>
    public bool IsTelling => SummaryWords.IsTelling(Statistic);
}

/// <summary>The words with which people and spreadsheets label rows of totals and means.</summary>
internal static class SummaryWords
{
    private const int LongestWord = 31;

    private static readonly Dictionary<string, Statistic>.AlternateLookup<ReadOnlySpan<char>> Words = Vocabulary()
        .GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>For each first letter, a bit for each length that a word has. Most cells stop here.</summary>
    private static readonly uint[] Lengths = LengthsByInitial();

    public static bool IsTelling(Statistic statistic) =>
        statistic is Statistic.Sum or Statistic.Mean or Statistic.Median;

    /// <summary>Whether a cell begins or ends with a telling word. It is quick enough to ask of every row.</summary>
    public static bool HasTellingWord(ReadOnlySpan<char> cell) =>
        TryFind(cell, out Statistic statistic, out _) && IsTelling(statistic);

    public static SummaryLabel? LabelOf(ReadOnlySpan<char> cell) =>
        TryFind(cell, out Statistic statistic, out ReadOnlySpan<char> rest)
            ? new SummaryLabel(statistic, IsFiller(rest) ? "" : rest.ToString())
            : null;

    private static bool TryFind(ReadOnlySpan<char> cell, out Statistic statistic, out ReadOnlySpan<char> rest)
    {
        statistic = default;
        rest = [];
        while (cell is [.., ':' or '.' or ' ' or '=' or ')'])
            cell = cell[..^1];
        if (IsWord(cell, out statistic))
            return true;
        int firstGap = cell.IndexOfAny(' ', ':', '_');
        if (firstGap < 0)
            return false;
        int lastGap = cell.LastIndexOfAny(" :_(");
        bool isFirst = IsWord(cell[..firstGap], out Statistic first);
        if (IsWord(cell[(lastGap + 1)..], out statistic) && (IsTelling(statistic) || !isFirst))
        {
            rest = cell[..lastGap].Trim(" :-");
            return true;
        }
        statistic = first;
        rest = cell[firstGap..].Trim(" :-_(");
        return isFirst;
    }

    private static bool IsWord(ReadOnlySpan<char> text, out Statistic statistic)
    {
        statistic = default;
        if (text.Length is 0 or > LongestWord)
            return false;
        bool isPossible = !char.IsAscii(text[0]) || (Lengths[text[0] | 0x20] & (1u << text.Length)) != 0;
        return isPossible && Words.TryGetValue(text, out statistic);
    }

    private static bool IsFiller(ReadOnlySpan<char> rest) =>
        rest.ToString().ToUpperInvariant()
            is ""
                or "GRAND"
                or "OVERALL"
                or "ALL"
                or "SUB"
                or "COLUMN"
                or "GENERAL"
                or "GÉNÉRAL";

    private static uint[] LengthsByInitial()
    {
        var lengths = new uint[128];
        foreach (string word in Words.Dictionary.Keys)
        {
            if (char.IsAscii(word[0]))
                lengths[word[0] | 0x20] |= 1u << word.Length;
        }
        return lengths;
    }

    private static Dictionary<string, Statistic> Vocabulary()
    {
        Dictionary<string, Statistic> words = new(StringComparer.OrdinalIgnoreCase);
        void Add(Statistic statistic, string list)
        {
            foreach (string word in list.Split(','))
                words.Add(word, statistic);
        }
        Add(
            Statistic.Sum,
            "total,totals,subtotal,subtotals,sub-total,sum,sums,totale,totales,totaal,totalt,totaux,sous-total"
        );
        Add(
            Statistic.Sum,
            "summe,zwischensumme,gesamt,gesamtsumme,insgesamt,ergebnis,gesamtergebnis,somme,suma,soma,summa,i alt"
        );
        Add(Statistic.Sum, "razem,celkem,yhteensä,toplam,итого,итог,всего,合計,合计,总计,総計,小計,小计");
        Add(
            Statistic.Mean,
            "mean,means,average,averages,avg,mittelwert,durchschnitt,moyenne,promedio,média,gemiddelde"
        );
        Add(Statistic.Mean, "gennemsnit,gjennomsnitt,medelvärde,średnia,keskiarvo,среднее,平均,平均值");
        Add(Statistic.Median, "median,médiane,mediana");
        Add(
            Statistic.StandardDeviation,
            "sd,s.d,std,stdev,stddev,st dev,st. dev,std dev,std. dev,std.dev,standard deviation"
        );
        Add(Statistic.StandardDeviation, "standardabweichung,écart-type");
        Add(Statistic.StandardError, "se,s.e,sem,s.e.m,stderr,std error,std. error,standard error");
        Add(Statistic.Variance, "var,variance");
        Add(Statistic.Minimum, "min,minimum");
        Add(Statistic.Maximum, "max,maximum");
        Add(Statistic.Count, "n,count,anzahl");
        Add(Statistic.Overall, "all,overall,summary,media,pooled");
        return words;
    }
}
