namespace EqSim.Language.Loading;

/// <summary>The diagnostics of installing and pinning libraries.</summary>
public static class LibraryCodes
{
    /// <summary>A line of a project's pin file is malformed, or the file is of a later format.</summary>
    public const int BadPinFile = 7101;

    /// <summary>A library that the project pins is not installed, or not from the pinned source.</summary>
    public const int PinNotInstalled = 7102;

    /// <summary>The files of a library do not have the hash that is pinned.</summary>
    public const int HashDiffers = 7103;

    /// <summary>A download has failed or stalled, or git has.</summary>
    public const int FetchFailed = 7104;

    /// <summary>The package index is malformed, or lists an archive as another version than it holds.</summary>
    public const int BadIndex = 7105;

    /// <summary>The package index, the pin file or the installed libraries have no such library or version.</summary>
    public const int UnknownLibrary = 7106;

    /// <summary>An archive is damaged, holds no library, or has a name that leads out of its folder.</summary>
    public const int BadArchive = 7107;

    /// <summary>An archive or a download is beyond a limit on size.</summary>
    public const int TooLarge = 7108;

    /// <summary>There is no folder to install libraries in.</summary>
    public const int NoStore = 7109;

    /// <summary>A warning: a library uses another that is missing, or whose version does not fit.</summary>
    public const int UnmetUse = 7110;

    /// <summary>A warning: a link or a file of an archive was left out, or a change that is not committed.</summary>
    public const int LeftOut = 7111;

    /// <summary>A warning: a library from a folder that was named takes the place of the one that is pinned.</summary>
    public const int PinOverridden = 7112;
}
