namespace EqSim.Language.Conversion;

/// <summary>The diagnostics of conversion between versions of a library.</summary>
public static class ConversionCodes
{
    /// <summary>A conversion script is missing or malformed.</summary>
    public const int BadScript = 1201;

    /// <summary>A conversion script cannot be followed at some place of a model.</summary>
    public const int CannotConvert = 1202;

    /// <summary>A warning: a conversion script has a message about a class or an element that is used.</summary>
    public const int ScriptMessage = 1203;

    /// <summary>A warning: a converted place may not mean what it did.</summary>
    public const int Doubtful = 1204;

    /// <summary>The library at hand has no conversion from the version that is used.</summary>
    public const int NoConversion = 1205;

    /// <summary>Only a whole top-level class can be converted in its files.</summary>
    public const int PartOfPackage = 1206;
}
