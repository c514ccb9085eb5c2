using System.Runtime.CompilerServices;
using CondInf.Data.Files;

namespace CondInf.Data.Rds;

/// <summary>
/// Walks R's serialisation, as its serialize.c writes it. Functions and environments can hang on any attribute, and are
/// passed over; nothing is ever evaluated.
/// </summary>
internal sealed class RParser(ByteReader reader, RVectors vectors)
{
    private const int HasAttributes = 1 << 9,
        HasTag = 1 << 10;

    /// <summary>What later items may refer to by number.</summary>
    private readonly List<RObject> references = [];

    public RObject Read() => Read(reader.Int32());

    private RObject Read(int flags)
    {
        CheckDepth();
        var type = (RType)(flags & 0xFF);
        switch (type)
        {
            case RType.Nil or RType.BaseEnvironment or RType.EmptyEnvironment or RType.GlobalEnvironment:
            case RType.BaseNamespace or RType.MissingArgument or RType.Unbound:
                return new RObject(type);
            case RType.Reference:
                int number = flags >>> 8 == 0 ? reader.Int32() : flags >>> 8;
                return references.ElementAtOrDefault(number - 1) ?? throw reader.Damaged("a reference leads nowhere");
            case RType.Symbol:
                return Remember(new RObject(type) { Name = vectors.ReadString() });
            case RType.Persistent or RType.Package or RType.Namespace:
                reader.Skip(4);
                SkipStrings(reader.Int32());
                return Remember(new RObject(type));
            case RType.Environment:
                // Whether it is locked; then its parent, frame, hash table and attributes.
                RObject environment = Remember(new RObject(type));
                reader.Skip(4);
                ReadItems(4);
                return environment;
            case RType.PairList or RType.Call or RType.Closure or RType.Promise or RType.Dots:
                return ReadPairs(flags);
            case RType.Alternative:
                return ReadAlternative();
            default:
                RObject body = ReadBody(type);
                return (flags & HasAttributes) == 0 ? body : body with { Attributes = Read() };
        }
    }

    private RObject ReadBody(RType type)
    {
        switch (type)
        {
            case RType.Logical or RType.Integer:
                return SkipVector(type, 4);
            case RType.Real:
                return SkipVector(type, 8);
            case RType.Complex:
                return SkipVector(type, 16);
            case RType.Raw:
                return SkipVector(type, 1);
            case RType.Strings:
                var strings = new RObject(type) { Length = ReadLength(), Start = reader.Position };
                SkipStrings(strings.Length);
                return strings;
            case RType.List or RType.Expression:
                List<RObject> items = ReadItems(ReadLength());
                return new RObject(type) { Length = items.Count, Items = items };
            case RType.Special or RType.Builtin or RType.Characters:
                reader.Skip(Math.Max(0, reader.Int32()));
                break;
            case RType.ExternalPointer:
                Remember(new RObject(type));
                ReadItems(2);
                break;
            case RType.WeakReference:
                Remember(new RObject(type));
                break;
            case RType.Bytecode:
                reader.Skip(4);
                SkipBytecode();
                break;
            case RType.S4:
                break;
            default:
                throw reader.Damaged("an object is of no known type");
        }
        return new RObject(type);
    }

    /// <summary>In a loop, as a long list would overflow the stack.</summary>
    private RObject ReadPairs(int flags)
    {
        var type = (RType)(flags & 0xFF);
        List<RObject> items = [];
        List<string?> tags = [];
        do
        {
            if ((flags & HasAttributes) != 0)
                Read();
            tags.Add((flags & HasTag) != 0 ? Read().Name : null);
            items.Add(Read());
            flags = reader.Int32();
        } while ((RType)(flags & 0xFF) == RType.PairList);
        Read(flags);
        return new RObject(type) { Items = items, Tags = tags };
    }

    /// <summary>ALTREP: a vector saved as the name of a class, and a state that only this class understands.</summary>
    private RObject ReadAlternative()
    {
        string? name = Read().Items is [RObject symbol, ..] ? symbol.Name : null;
        RObject state = Read();
        RObject attributes = Read();
        RObject vector = (name, state) switch
        {
            ("compact_intseq", _) => ReadSequence(RType.Integer, state),
            ("compact_realseq", _) => ReadSequence(RType.Real, state),
            ("deferred_string", { Items: [{ Type: RType.Integer or RType.Real } numbers, ..] }) => new RObject(
                RType.Strings
            )
            {
                Length = numbers.Length,
                Unspelt = numbers,
            },
            (['w', 'r', 'a', 'p', '_', ..], { Items: [RObject wrapped, ..] }) => wrapped,
            _ => new RObject(RType.Alternative),
        };
        return vector with { Attributes = attributes };
    }

    private RObject ReadSequence(RType type, RObject state)
    {
        long position = reader.Position;
        if (
            state.Length != 3
            || vectors.Numbers(state)
                is not [>= 0 and < 1e15 and double length, double first, (1 or -1) and double step]
        )
            throw reader.Damaged("a sequence is not sound");
        reader.Seek(position);
        return new RObject(type) { Length = (long)length, Sequence = (first, step) };
    }

    private long ReadLength()
    {
        int length = reader.Int32();
        return length == -1 ? ((long)reader.Int32() << 32) + (uint)reader.Int32() : length;
    }

    private List<RObject> ReadItems(long count)
    {
        List<RObject> items = [];
        for (int left = reader.Count(count, 4); left > 0; left--)
            items.Add(Read());
        return items;
    }

    private RObject SkipVector(RType type, int bytesEach)
    {
        var vector = new RObject(type) { Length = reader.Fitting(ReadLength(), bytesEach), Start = reader.Position };
        reader.Skip(vector.Length * bytesEach);
        return vector;
    }

    private void SkipStrings(long count)
    {
        for (long left = reader.Fitting(count, 8); left > 0; left--)
            vectors.SkipString();
    }

    private void SkipBytecode()
    {
        CheckDepth();
        Read();
        for (int left = reader.Count(reader.Int32(), 4); left > 0; left--)
        {
            var type = (RType)reader.Int32();
            if (type == RType.Bytecode)
                SkipBytecode();
            else
                SkipCodeConstant(type);
        }
    }

    private void SkipCodeConstant(RType type)
    {
        CheckDepth();
        if (type == RType.SharedCodeReference)
        {
            reader.Skip(4);
            return;
        }
        if (type == RType.SharedCode)
        {
            reader.Skip(4);
            type = (RType)reader.Int32();
        }
        if (type is RType.CallWithAttributes or RType.PairListWithAttributes)
            Read();

        // A plain constant, or else the tag of a pair, whose head and tail follow.
        Read();
        if (type is RType.Call or RType.PairList or RType.CallWithAttributes or RType.PairListWithAttributes)
        {
            SkipCodeConstant((RType)reader.Int32());
            SkipCodeConstant((RType)reader.Int32());
        }
    }

    private RObject Remember(RObject item)
    {
        references.Add(item);
        return item;
    }

    private void CheckDepth()
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw reader.Unsupported(
                "with very deeply nested objects",
                "save a plain data frame of the columns that you need"
            );
    }
}
