pub fn serve_stdio() -> u8 {
    1
}
