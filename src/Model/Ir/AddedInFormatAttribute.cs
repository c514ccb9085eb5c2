namespace CondInf.Model.Ir;

/// <summary>
/// Marks a property, a record or a function that earlier formats of a built model lack. Such a property is stored only
/// if it is not null, false, zero or empty, and a model takes the lowest format that holds what it stores.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Class | AttributeTargets.Field)]
internal sealed class AddedInFormatAttribute(int format) : Attribute
{
    public int Format => format;
}
