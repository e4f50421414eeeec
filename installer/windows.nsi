; Installs for the present user alone, so that no administrator is needed. build.py defines VERSION, BUNDLE and OUT.
Unicode true
!include LogicLib.nsh
!define APP "CAES Studio"
!define IN_USE "${APP} is running from $INSTDIR, or that folder cannot be written to.$\n$\n\
  Save your work, close ${APP} and any caes command, and choose Retry."
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\CAESStudio"

Name "${APP} ${VERSION}"
OutFile "${OUT}"
RequestExecutionLevel user
InstallDir "$LOCALAPPDATA\Programs\${APP}"
Page directory
Page instfiles
UninstPage uninstConfirm
UninstPage instfiles

; Windows lets nobody write to a program that is running. caes.exe is also each worker, so this finds those too.
; The user is asked to close them, since ending them from here would lose unsaved work. A silent run exits with 2.
!macro WaitUntilClosed PROGRAM
  ${Do}
    ${IfNot} ${FileExists} "$INSTDIR\${PROGRAM}"
      ${Break}
    ${EndIf}
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${IN_USE}" /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Abort "Nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

Section
  !insertmacro WaitUntilClosed caesgui.exe
  !insertmacro WaitUntilClosed caes.exe
  SetOutPath "$INSTDIR"
  IfFileExists "$INSTDIR\caesgui.exe" 0 +2
    RMDir /r "$INSTDIR\_internal"
  File /r "${BUNDLE}"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\${APP}.lnk" "$INSTDIR\caesgui.exe"
  WriteRegStr HKCU "Software\Classes\.caes" "" "CAESStudio.Project"
  WriteRegStr HKCU "Software\Classes\CAESStudio.Project" "" "${APP} project"
  WriteRegStr HKCU "Software\Classes\CAESStudio.Project\DefaultIcon" "" "$INSTDIR\caesgui.exe,0"
  WriteRegStr HKCU "Software\Classes\CAESStudio.Project\shell\open\command" "" '"$INSTDIR\caesgui.exe" "%1"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "${APP}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\caesgui.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
SectionEnd

; Only what was installed is removed: the user may have saved projects in this folder.
Section "Uninstall"
  !insertmacro WaitUntilClosed caesgui.exe
  !insertmacro WaitUntilClosed caes.exe
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\caes.exe"
  Delete "$INSTDIR\caesgui.exe"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\${APP}.lnk"
  DeleteRegKey HKCU "Software\Classes\.caes"
  DeleteRegKey HKCU "Software\Classes\CAESStudio.Project"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
