namespace CondInf.Data.Rds;

/// <summary>The types of R's serialize.c: those of objects, and from 238 those that only the stream has.</summary>
internal enum RType
{
    Null = 0,
    Symbol = 1,
    PairList = 2,
    Closure = 3,
    Environment = 4,
    Promise = 5,
    Call = 6,
    Special = 7,
    Builtin = 8,
    Characters = 9,
    Logical = 10,
    Integer = 13,
    Real = 14,
    Complex = 15,
    Strings = 16,
    Dots = 17,
    List = 19,
    Expression = 20,
    Bytecode = 21,
    ExternalPointer = 22,
    WeakReference = 23,
    Raw = 24,
    S4 = 25,
    Alternative = 238,
    PairListWithAttributes = 239,
    CallWithAttributes = 240,
    BaseEnvironment = 241,
    EmptyEnvironment = 242,
    SharedCodeReference = 243,
    SharedCode = 244,
    Persistent = 247,
    Package = 248,
    Namespace = 249,
    BaseNamespace = 250,
    MissingArgument = 251,
    Unbound = 252,
    GlobalEnvironment = 253,
    Nil = 254,
    Reference = 255,
}

/// <summary>An object of R. The values of an atomic vector stay in the file until they are asked for.</summary>
internal sealed record RObject(RType Type)
{
    public long Length { get; init; }

    /// <summary>Where the values of an atomic vector start in the file.</summary>
    public long Start { get; init; }

    /// <summary>Of a symbol.</summary>
    public string? Name { get; init; }

    /// <summary>Of a list or a pair list.</summary>
    public IReadOnlyList<RObject> Items { get; init; } = [];

    /// <summary>Of a pair list, one for each item.</summary>
    public IReadOnlyList<string?> Tags { get; init; } = [];

    /// <summary>A pair list.</summary>
    public RObject? Attributes { get; init; }

    /// <summary>Of a vector such as <c>1:n</c>, which is saved without its values.</summary>
    public (double First, double Step)? Sequence { get; init; }

    /// <summary>The numbers of a vector of strings that R had not yet spelt out.</summary>
    public RObject? Unspelt { get; init; }

    public RObject? Attribute(string name)
    {
        for (int i = 0; i < Attributes?.Tags.Count; i++)
        {
            if (Attributes.Tags[i] == name)
                return Attributes.Items[i];
        }
        return null;
    }
}
